"""The describer's machines. `safety.gate.census` judges what they do together.

It may import what `safety.gate` may.
"""
