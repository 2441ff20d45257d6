"""What can be wrong between the parts of a site, with its timings, or in a control table.

It may import every other folder of `specs`.
"""
