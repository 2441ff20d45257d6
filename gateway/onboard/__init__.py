"""The unit in a road vehicle, and its database of crossings. It needs no network."""
