"""The lights and barriers, and the trains that they close for.

It may import `statemachines.notation`.
"""
