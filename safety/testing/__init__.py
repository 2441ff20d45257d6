"""Plays scenarios and stories on the machines, with a simulated clock.

It may import `safety.proof` and `safety.gate`.
"""
