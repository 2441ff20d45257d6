"""Divides a site's routes into locks, and joins up the interlocking's machines.

It may import what `statemachines.wiring` may.
"""
