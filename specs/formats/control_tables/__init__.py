"""Control tables."""
