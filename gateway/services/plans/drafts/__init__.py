"""Dispatchers' changes to the plan: edits, locks and the conflicts that they make.

It may import the rest of its service.
"""
