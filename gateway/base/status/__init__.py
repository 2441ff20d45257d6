"""Control's status in the railway's words, for any service to show.

It may import what `gateway.base` may.
"""
