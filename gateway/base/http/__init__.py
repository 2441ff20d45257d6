"""What every API shares: its messages, refusals, limits and event streams.

It may import what `gateway.base` may.
"""
