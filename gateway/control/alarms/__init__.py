"""Alarms: which stand, how urgent each is, and which of them the signaller has still to see.

Nothing here has a say in any coil. Only the board is touched in a step; the rest follows later.
"""
