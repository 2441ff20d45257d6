"""What one road vehicle is told of one crossing."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

road_open = Fact("road_open", "the lights are known to be off, and any barriers proved up")
too_fast = Fact("too_fast", "the vehicle is approaching above its limit")

ahead = Fact("ahead", "it is told: crossing ahead")
stop = Fact("stop", "it is told to stop")
overspeed = Fact("overspeed", "alarm: it is told that it is too fast, and the crossing escalates")

STOP = "stop"
AHEAD = "crossing-ahead"
OVERSPEED = "overspeed"

TABLE = Table(
    name="vehicle-notice",
    purpose="Tells a vehicle to stop unless the crossing is known to be open.",
    inputs=[road_open, too_fast],
    outputs=[ahead, stop, overspeed],
    states=[
        State(STOP, energises=[stop]),
        State(AHEAD, energises=[ahead]),
        State(OVERSPEED, energises=[stop, overspeed]),
    ],
    in_service=AHEAD,
    rows=[
        *from_each([STOP, AHEAD], OVERSPEED, when=~road_open & too_fast, why="it is too fast"),
        Row(AHEAD, STOP, when=~road_open, why="the road is closing, or unknown"),
        *from_each([STOP, OVERSPEED], AHEAD, when=road_open, why="the road is open"),
        Row(OVERSPEED, STOP, when=~too_fast, why="it has slowed or gone"),
    ],
)
