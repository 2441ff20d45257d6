"""What `fumikiri verify` establishes of a site, and its report.

It may import every other folder of `safety`.
"""
