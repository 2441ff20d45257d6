"""One service day's timetable, from and to GTFS or a simple table.

It may import what `specs.formats` may.
"""
