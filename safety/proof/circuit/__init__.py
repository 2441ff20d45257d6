"""A network as a circuit."""
