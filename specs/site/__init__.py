"""The keys of a site file, one file a subject. A model names another file, and never opens it.

It may import `specs.files`, `specs.physics` and `specs.profiles`.
"""

from specs.site.site import Site

__all__ = ["Site"]
