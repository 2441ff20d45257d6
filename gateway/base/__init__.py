"""What every service stands on: the link to control, stores, access, HTTP and the page shell.

It may import `gateway.control`, and no service.
"""
