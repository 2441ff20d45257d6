"""The interlocking: routes, their locks, points, signals and the trains among them.

It may import `statemachines.notation`.
"""
