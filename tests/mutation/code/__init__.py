"""Mutation of the code around the tables. docs/mutation.md describes it."""
