"""What track workers and road drivers are told.

It may import `statemachines.notation`.
"""
