"""The day's plan of trains."""
