"""Distances on the earth, and how a train gains and loses speed.

It may import `specs.files`.
"""
