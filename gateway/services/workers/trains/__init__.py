"""Where the trains on the line are, and how soon each could be anywhere else.

It may import the rest of its service.
"""
