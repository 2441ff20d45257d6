"""Control as a Linux process: its life, its log, systemd, and the services that it keeps alive.

It may import what `gateway.control` may.
"""
