"""Says why a command was refused, in the operator's terms. The tables have decided.

It may import what `gateway.control` may.
"""
