"""Commands that work real or simulated devices directly.

It may import anything.
"""
