"""Machines that judge an input."""
