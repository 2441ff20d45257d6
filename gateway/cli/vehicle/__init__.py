"""Commands for a road vehicle."""
