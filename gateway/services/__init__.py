"""One folder a service. `api.py` has its HTTP handlers, and `needs.py` what it asks of others.

It may import `gateway.base` and `gateway.control`; never another service or the simulation.
"""
