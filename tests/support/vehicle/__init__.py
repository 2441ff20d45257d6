"""Drives, and the unit that a vehicle carries."""
