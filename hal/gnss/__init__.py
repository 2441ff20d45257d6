"""Satellite receivers: where their sentences come from, and what they say.

It may import `specs`.
"""
