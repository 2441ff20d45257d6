"""Keeps the road closed for a train that was lost on one approach. No timer ends it."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

lost = Fact("lost", "a train that was due can no longer be seen")
way_in_clear = Fact("way_in_clear", "this approach and the island are clear")
swept = Fact("swept", "a train has passed over this approach and the island")
reset = Fact("reset", "an operator resets")
track_clear = Fact("track_clear", "every section of the track is clear")

missing = Fact("missing", "alarm: a train has vanished")

NONE = "none"
MISSING = "missing"
SOUGHT = "sought"

TABLE = Table(
    name="vanished-train",
    purpose="Latches a lost train until a passage completes or an operator resets.",
    inputs=[lost, way_in_clear, swept, reset, track_clear],
    outputs=[missing],
    states=[
        State(NONE),
        # A train that is ahead of the lost one proves nothing by crossing, so a passage
        # counts only if it starts after the way in has been clear.
        State(MISSING, energises=[missing], restart_as=MISSING),
        State(SOUGHT, energises=[missing], restart_as=MISSING),
    ],
    in_service=NONE,
    if_store_damaged=MISSING,
    rows=[
        *from_each([NONE, MISSING, SOUGHT], MISSING, when=lost, why="a train has vanished"),
        *from_each(
            [MISSING, SOUGHT], NONE, when=reset & track_clear, why="reset with the track clear"
        ),
        Row(MISSING, SOUGHT, when=way_in_clear, why="no train is seen ahead of it"),
        Row(SOUGHT, NONE, when=swept, why="a passage has completed"),
    ],
)
