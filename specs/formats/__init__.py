"""Other people's files, read and written.

It may import `specs.track` and what that may.
"""
