"""Service days' timetables, from and to GTFS or a simple table.

It may import what `specs.formats` may.
"""
