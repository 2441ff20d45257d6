"""Steps a network. It reads no clock and does no I/O.

It may import `statemachines.notation`.
"""
