"""Follows described trains over the site's own sections, whose detection may lie."""
