"""The commands that prove a site, and how they say what they found."""
