"""How a machine is written."""
