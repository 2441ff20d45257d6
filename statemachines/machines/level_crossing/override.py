"""A maintenance hold. It can only close the road, so it does not expire."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

close = Fact("close", "an operator closes the road")
release = Fact("release", "an operator ends the hold")

holding = Fact("holding", "the road is held closed")

OFF = "off"
HOLDING = "holding"

TABLE = Table(
    name="override",
    purpose="Holds the road closed for maintenance until an operator releases it.",
    inputs=[close, release],
    outputs=[holding],
    states=[State(OFF), State(HOLDING, energises=[holding], restart_as=HOLDING)],
    in_service=OFF,
    # Staff may be at the barriers, trusting a hold that the store can no longer show.
    if_store_damaged=HOLDING,
    rows=[
        Row(OFF, HOLDING, when=close, why="closed for maintenance"),
        Row(HOLDING, OFF, when=release & ~close, why="the hold is released"),
    ],
)
