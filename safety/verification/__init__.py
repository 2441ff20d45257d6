"""What `fumikiri verify` establishes of a site, and what it takes for granted.

It may import every other folder of `safety`.
"""
