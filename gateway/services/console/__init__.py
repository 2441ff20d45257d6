"""The console: the track diagram, alarms, and commands to crossings.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
