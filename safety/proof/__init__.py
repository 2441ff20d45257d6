"""The prover: a network and its invariants, compiled to a circuit and proved by induction.

It may import `safety.gate`.
"""
