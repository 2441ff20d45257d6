"""Lists of level crossings: tables, GeoJSON and OpenStreetMap.

It may import what `specs.formats` may.
"""
