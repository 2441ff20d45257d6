"""Draws any table, as DOT, SVG, PNG or Mermaid.

It may import `statemachines.notation`.
"""
