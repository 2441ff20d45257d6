"""Readers of text, YAML, JSON and tables."""
