"""Tests of a site."""
