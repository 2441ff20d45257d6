"""Where a party may be between two fixes, and when its next is due.

It may import the rest of its service.
"""
