"""The model of trains, built from the layout alone. It knows the gateway only by its wires.

It may import `specs.track.running` and the bare circuit, but no machine, wiring or derived route.
"""
