"""The track, as a site file describes it under `layout`.

It may import the rest of `specs.site`.
"""
