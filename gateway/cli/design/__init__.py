"""Commands on a site's files."""
