"""Where a terminal is."""
