"""Links to hardware, and simulated devices. It knows bits and fixes, never trains.

It may import `specs`.
"""
