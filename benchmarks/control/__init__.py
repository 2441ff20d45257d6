"""Benchmarks of the control process."""
