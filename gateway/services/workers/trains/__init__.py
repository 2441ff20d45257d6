"""The trains on the line."""
