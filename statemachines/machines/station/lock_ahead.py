"""The lock on a section, or an overlap, that lies ahead of a train which has no route.

A train has none after a restart or an emergency release, or when it has passed a signal at stop.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

in_reach = Fact("in_reach", "a train with no route may be coming, with no signal to stop it")
is_overlap = Fact("is_overlap", "this is an overlap")
at_signal = Fact("at_signal", "a train is in the section before the overlap")

locked = Fact("locked", "no other train is signalled onto it, and its points cannot be moved")
timing = Fact("timing", "the train has its time to stop at the signal")

FREE = "free"
LOCKED = "locked"
TIMING = "timing"

TABLE = Table(
    name="lock-ahead",
    purpose="Holds the track between a train that has no route and the place where it must stop.",
    inputs=[in_reach, is_overlap, at_signal],
    outputs=[locked, timing],
    states=[
        State(FREE),
        State(LOCKED, energises=[locked]),
        State(TIMING, energises=[locked, timing], timer="overlap_release"),
    ],
    in_service=FREE,
    rows=[
        *from_each([FREE, TIMING], LOCKED, when=in_reach, why="a train with no route may come"),
        Row(LOCKED, TIMING, when=~in_reach & is_overlap, why="the train may be nearing the signal"),
        Row(LOCKED, FREE, when=~in_reach, why="no such train is left"),
        Row(TIMING, FREE, when=elapsed | ~at_signal, why="it has had time to stop, or has gone"),
    ],
)
