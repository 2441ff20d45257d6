"""Each machine's diagram, with its state lit.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
