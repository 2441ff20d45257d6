"""Wires the stations."""
