"""One file a machine, by subject. Each holds a `TABLE` that reads from top to bottom.

It may import `statemachines.notation`.
"""
