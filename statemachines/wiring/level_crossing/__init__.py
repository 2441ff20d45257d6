"""Joins a crossing's machines to its contacts and coils.

It may import what `statemachines.wiring` may.
"""
