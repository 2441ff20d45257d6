"""What verify does."""
