"""What can be wrong with a layout, and with rows that are written for one.

It may import what `specs.checks` may.
"""
