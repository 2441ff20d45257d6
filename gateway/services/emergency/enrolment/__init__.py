"""Holders and their terminals: issued, enrolled, renewed and revoked.

It may import the rest of its service.
"""
