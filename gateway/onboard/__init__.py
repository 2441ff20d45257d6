"""The unit in a road vehicle, and its database of crossings. It needs no network.

It may import `gateway.base`, `hal`, and the driver's page of the road service.
"""
