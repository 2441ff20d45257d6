"""Steps machines."""
