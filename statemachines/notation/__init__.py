"""How a machine is written: guards, tables, and the network that joins them.

It may import `specs`.
"""
