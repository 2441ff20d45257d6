"""All of `safety` that runs on the box: the gate, and the invariants that it holds outputs to.

It may import `statemachines` and `specs`, and no other folder of `safety`.
"""
