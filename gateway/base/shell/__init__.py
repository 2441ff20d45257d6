"""What every page shares: the frame, the menu, the stylesheet and the common scripts.

It may import what `gateway.base` may.
"""
