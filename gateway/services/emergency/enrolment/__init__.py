"""Holders and their terminals."""
