"""The machines of an emergency stop."""
