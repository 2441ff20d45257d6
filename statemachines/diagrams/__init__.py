"""Draws tables."""
