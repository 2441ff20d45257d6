"""Decides what a circuit can do. It knows nothing of railways.

It may import `safety.proof.circuit`.
"""
