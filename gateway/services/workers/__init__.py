"""Warns parties on the track of the trains that approach them.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
