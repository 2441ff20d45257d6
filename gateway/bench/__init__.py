"""Work at the bench."""
