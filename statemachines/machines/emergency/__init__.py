"""Stopping trains from a crossing: the relay chain and the hand-held terminal.

It may import `statemachines.notation`.
"""
