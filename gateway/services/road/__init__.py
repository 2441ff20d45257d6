"""Tells road vehicles of a crossing, and escalates its warning for one that is too fast."""
