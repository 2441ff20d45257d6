"""Finds a run that ends in an accident, plays it on the real machines, and tells it as a story."""
