"""Commands that need only files: write a site, check, prove, test and draw it.

It may import anything.
"""
