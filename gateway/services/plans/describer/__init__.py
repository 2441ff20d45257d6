"""Follows train numbers from berth to berth, over detection that may lie.

It may import the rest of its service.
"""
