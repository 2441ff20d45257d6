"""`fumikiri demo`: the example site with its simulation, a gateway and a timetable.

It may import the services and the simulation.
"""
