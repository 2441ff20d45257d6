"""Control's status, for screens."""
