"""The machines' diagrams."""
