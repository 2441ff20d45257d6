"""The machines of the day's plan."""
