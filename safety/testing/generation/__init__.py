"""Works out, from the tables, test runs that take every reachable row.

It may import what `safety.testing` may.
"""
