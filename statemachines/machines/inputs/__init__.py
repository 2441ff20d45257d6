"""When an input may be believed: sections, contact pairs, links and leases.

It may import `statemachines.notation`.
"""
