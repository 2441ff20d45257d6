"""Tells staff, not road users, that the road has been closed for too long."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

road_open = Fact("road_open", "the lights are off")

too_long = Fact("too_long", "alarm: the road has been closed for too long")

CLOSED = "closed"
TOO_LONG = "too-long"
OPEN = "open"

TABLE = Table(
    name="long-closure",
    purpose="Raises an alarm when the road stays closed; it never opens the road.",
    inputs=[road_open],
    outputs=[too_long],
    states=[
        State(CLOSED, timer="long_closure"),
        State(TOO_LONG, energises=[too_long]),
        State(OPEN),
    ],
    in_service=OPEN,
    rows=[
        Row(OPEN, CLOSED, when=~road_open, why="the warning has started"),
        *from_each([CLOSED, TOO_LONG], OPEN, when=road_open, why="the road has opened"),
        Row(CLOSED, TOO_LONG, when=elapsed, why="the road has been closed for too long"),
    ],
)
