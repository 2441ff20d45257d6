"""railtoolkit's files."""
