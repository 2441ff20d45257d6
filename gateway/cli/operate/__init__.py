"""Commands on a gateway."""
