"""The gate that runs on the box, and the proofs and tests that do not.

It may import `statemachines` and `specs`.
"""
