"""A signal that has just gone back to stop may be passed by a driver who could not see it in time.

The interlocking allows its approach release for that, and so do the workers' warnings.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

red = Fact("red", "it is known to show stop, and is not dark")
passable = Fact("passable", "a subsidiary aspect or an authority may let a train past it")

holds = Fact("holds", "trains in rear of it are counted on to stop")

OPEN = "open"
JUST_RED = "just-red"
HOLDING = "holding"

at_stop = red & ~passable

TABLE = Table(
    name="worker-signal",
    purpose="Says whether a party's alarm may count on a signal to hold a train.",
    inputs=[red, passable],
    outputs=[holds],
    states=[
        State(OPEN),
        State(JUST_RED, timer="approach_release"),
        State(HOLDING, energises=[holds]),
    ],
    in_service=OPEN,
    rows=[
        *from_each([JUST_RED, HOLDING], OPEN, when=~at_stop, why="a train may pass it"),
        Row(OPEN, JUST_RED, when=at_stop, why="it shows stop"),
        Row(JUST_RED, HOLDING, when=elapsed, why="every driver has had time to stop"),
    ],
)
