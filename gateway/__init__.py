"""The running box, and the commands.

It may import every other package.
"""
