"""The models of a site file."""

from specs.site.site import Site

__all__ = ["Site"]
