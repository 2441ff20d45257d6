"""`fumikiri commission` and `io`: trials of a site's wires while no gateway runs it.

It may import `hal`, `statemachines` and `specs`.
"""
