"""The state folder: its lock, its schema versions, the latches, and backups.

It may import what `gateway.control` may.
"""
