"""The table notation, its runner, the machines, and how a site wires them together."""
