"""A level crossing's machines."""
