"""What is derived from a layout: routes, crossing approaches and the workers' blocks.

It may import the rest of `specs.track`.
"""
