"""A network and its invariants as a circuit of and-gates and latches.

It may import `safety.gate`.
"""
