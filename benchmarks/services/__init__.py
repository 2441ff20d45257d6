"""Benchmarks of the services process."""
