"""Readers for lists of level crossings."""
