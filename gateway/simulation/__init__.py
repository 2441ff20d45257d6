"""Trains, barriers and relays that move behind simulated devices.

It may import `gateway.base`, `gateway.control` and `hal`, and no service.
"""
