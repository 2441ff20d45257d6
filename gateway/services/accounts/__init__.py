"""Signing in, and an admin's work on accounts and tokens.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
