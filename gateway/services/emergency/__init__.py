"""Hand-held terminals: an emergency stop from a registered phone.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
