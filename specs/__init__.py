"""What a site is, and the readers of users' files. Each `_file` module loads a format of ours.

It imports no other package.
"""
