"""Solves circuits."""
