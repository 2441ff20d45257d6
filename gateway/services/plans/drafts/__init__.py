"""Drafts and locks."""
