"""Commands for the unit in a road vehicle.

It may import anything.
"""
