"""Machines as tables: how they are written, run, drawn and wired to a site.

It may import `specs`.
"""
