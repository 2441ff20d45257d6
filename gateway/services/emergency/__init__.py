"""Hand-held terminals: an emergency stop from a registered phone."""
