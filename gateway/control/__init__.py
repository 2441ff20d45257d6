"""The control process: the cycle, orders, latches and the journal.

It imports no other folder of `gateway`, no web framework and no solver.
"""
