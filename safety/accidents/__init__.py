"""Sets the machines against the model of trains: proves that no accident happens, or finds one.

It may import `safety.trains`, `safety.testing` and what those may.
"""
