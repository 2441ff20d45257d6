"""Rolling stock and running paths, in railtoolkit's YAML.

It may import what `specs.formats` may.
"""
