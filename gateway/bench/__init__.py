"""Work on a site's real or simulated devices, before it goes into service.

It may import `gateway.control`, `hal` and `safety`.
"""
