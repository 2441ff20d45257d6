"""The instructor's desk: trains to add and drive, faults, things to try, and saved scenarios.

`api` and `recording` run in the gateway's services, and the rest beside the simulated railway.
"""
