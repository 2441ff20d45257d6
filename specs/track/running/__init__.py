"""How trains can run over a layout, and how long they take to stop.

It judges the derived routes, so it may import `specs.track.graph` and nothing that is derived.
"""
