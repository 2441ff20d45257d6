"""Tells road vehicles of a crossing, and escalates its warning for one that is too fast.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
