"""Who may do what: roles, passwords, sessions and tokens.

It may import what `gateway.base` may.
"""
