"""Other people's track layouts: a reader for each format, and what makes a site of any of them.

It may import what `specs.formats` may.
"""
