"""The signaller's commands to routes, points, signals and sections.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
