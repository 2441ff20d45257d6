"""A signal engineer's table of routes: read, and written out as a site.

It may import what `specs.formats` may.
"""
