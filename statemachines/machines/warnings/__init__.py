"""Warnings for track workers and road drivers."""
