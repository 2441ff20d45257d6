"""Commands that run a gateway, give it orders, and read or copy its state.

It may import anything.
"""
