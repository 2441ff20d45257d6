"""GTFS Realtime: trip updates in, and the committed changes out.

It may import the rest of its service.
"""
