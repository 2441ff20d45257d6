"""Searches of the journal.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
