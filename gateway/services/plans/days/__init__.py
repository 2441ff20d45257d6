"""Many service days: which one is running, and what each sees of its neighbours.

It may import the rest of its service.
"""
