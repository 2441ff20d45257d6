"""With no barriers to prove the road closed, a signal near it waits for the lights instead."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

warning = Fact("warning", "the red lights are on, and no lamp has failed")

given = Fact("given", "road users have had their whole warning")

DARK = "dark"
RUNNING = "running"
GIVEN = "given"

TABLE = Table(
    name="warning-time",
    purpose="Holds the signals near a crossing with no barriers until its warning has run.",
    inputs=[warning],
    outputs=[given],
    states=[State(DARK), State(RUNNING, timer="signal_delay"), State(GIVEN, energises=[given])],
    in_service=DARK,
    rows=[
        *from_each([RUNNING, GIVEN], DARK, when=~warning, why="the warning is not proved"),
        Row(DARK, RUNNING, when=warning, why="the red lights have started"),
        Row(RUNNING, GIVEN, when=elapsed, why="they have shown for their time"),
    ],
)
