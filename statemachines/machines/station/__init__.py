"""A station's machines."""
