"""One file a machine. Each holds a `TABLE` that reads from top to bottom."""
