"""The record of what happened: written, read and replayed.

It may import what `gateway.control` may.
"""
