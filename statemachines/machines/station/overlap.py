"""The lock on the track beyond a route's exit signal."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

reserved = Fact("reserved", "a route that needs it is setting")
given_up = Fact("given_up", "that route is cancelled, or no longer active")
arrived = Fact("arrived", "the train is in the route's last section")
still_there = Fact("still_there", "a train is, or may be, in that section")
clear = Fact("clear", "its sections are clear, and no train is unaccounted for in them")

held = Fact("held", "no conflicting route can be set")
locked = Fact("locked", "its points cannot be moved")
timing = Fact("timing", "its timed release is running")
stopped = Fact("stopped", "that has run")
freeing = Fact("freeing", "it is released as soon as it is clear")

FREE = "free"
RESERVED = "reserved"
LOCKED = "locked"
TIMING = "timing"
STOPPED = "stopped"
FREEING = "freeing"

TABLE = Table(
    name="overlap",
    purpose="Locks an overlap until the train has run through, or has had time to stop.",
    inputs=[reserved, given_up, arrived, still_there, clear],
    outputs=[held, locked, timing, stopped, freeing],
    states=[
        State(FREE),
        State(RESERVED, energises=[held]),
        State(LOCKED, energises=[held, locked]),
        State(TIMING, energises=[held, locked, timing], timer="overlap_release"),
        State(STOPPED, energises=[held, locked, stopped, freeing]),
        State(FREEING, energises=[held, locked, freeing]),
    ],
    in_service=FREE,
    rows=[
        Row(FREE, RESERVED, when=reserved, why="a route is granted"),
        Row(RESERVED, LOCKED, when=~reserved, why="its points must now stay as they are"),
        Row(LOCKED, FREEING, when=given_up, why="the route has ended"),
        Row(TIMING, FREEING, when=given_up & ~still_there, why="the train has run through"),
        Row(LOCKED, TIMING, when=arrived, why="the train is nearing the exit signal"),
        Row(TIMING, STOPPED, when=elapsed, why="the train has had time to stop"),
        *from_each([STOPPED, FREEING], FREE, when=clear, why="the overlap is clear"),
    ],
)
