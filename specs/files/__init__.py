"""From bytes to a checked document: text, YAML, JSON, tables, units and explained errors.

It may import `specs.errors`.
"""
