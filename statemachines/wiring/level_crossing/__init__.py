"""Wires a level crossing."""
