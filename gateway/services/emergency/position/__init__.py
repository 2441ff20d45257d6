"""Where a terminal is, in terms of a site's crossings.

It may import `specs`.
"""
