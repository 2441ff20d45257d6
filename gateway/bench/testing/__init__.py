"""`fumikiri test`: plays runs at the real control code, or at a wired bench.

It may import what `gateway.bench` may.
"""
