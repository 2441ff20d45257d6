"""Searches of the journal."""
