"""Each day's plan of trains, and the routes that it calls for.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
