"""Remembers that the train beyond a signal came past it, where trains arrive with no route.

Without that, a second train that comes up to the signal would pass for the first one backing.
"""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

came_past = Fact("came_past", "the section has just been occupied, with a train at the signal")
gone = Fact("gone", "the section has no train")

came_in = Fact("came_in", "what now occupies the section before the signal is another train")

NONE = "none"
CAME_IN = "came-in"

TABLE = Table(
    name="inbound",
    purpose="Tells the train beyond an entry signal from the next one that comes up to it.",
    inputs=[came_past, gone],
    outputs=[came_in],
    states=[State(NONE), State(CAME_IN, energises=[came_in], restart_as=CAME_IN)],
    in_service=NONE,
    rows=[
        Row(NONE, CAME_IN, when=came_past, why="a train has come past the signal"),
        Row(CAME_IN, NONE, when=gone, why="it has left the section"),
    ],
)
