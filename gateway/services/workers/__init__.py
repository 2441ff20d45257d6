"""Warns parties on the track of the trains that approach them."""
