"""What is to come of the plan in force: late trains, conflicts, and routes that cannot be set.

It may import the rest of its service.
"""
