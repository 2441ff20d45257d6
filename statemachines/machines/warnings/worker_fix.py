"""A party's receiver rests between fixes, so silence from it is no fault until a fix is due."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

due = Fact("due", "the time that the party was given for its next fix has come")
arrived = Fact("arrived", "a fresh fix has just come")

wanted = Fact("wanted", "the phone is to run its receiver")
late = Fact("late", "alarm: the fix has not come")

TAKING = "taking"
LATE = "late"
RESTING = "resting"

TABLE = Table(
    name="worker-fix",
    purpose="Asks a party's phone for a fix when one is due, and alarms if it does not come.",
    inputs=[due, arrived],
    outputs=[wanted, late],
    states=[
        State(TAKING, energises=[wanted], timer="silence"),
        State(LATE, energises=[wanted, late]),
        State(RESTING),
    ],
    in_service=RESTING,
    rows=[
        Row(TAKING, LATE, when=elapsed & ~arrived, why="the fix is late"),
        Row(RESTING, TAKING, when=due, why="a fix is due"),
        *from_each([TAKING, LATE], RESTING, when=arrived, why="the fix has come"),
    ],
)
