"""The machines of the day's plan.

It may import `statemachines.notation`.
"""
