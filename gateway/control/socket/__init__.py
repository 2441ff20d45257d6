"""The Unix socket between control and everything else: its messages and both ends.

It may import what `gateway.control` may.
"""
