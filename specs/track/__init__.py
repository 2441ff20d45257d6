"""What follows from a site's track: conflicts, where points lie, kilometre posts.

It may import `specs.site` and what that may.
"""
