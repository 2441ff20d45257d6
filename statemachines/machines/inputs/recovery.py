"""Permit slowly: after start-up or a lost link, inputs must stay good for a while."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

all_good = Fact("all_good", "every input is known and every panel answers")

recovered = Fact("recovered", "they have been so for the recovery time")

LOST = "lost"
RECOVERING = "recovering"
RECOVERED = "recovered"

TABLE = Table(
    name="recovery",
    purpose="Holds a crossing or relay chain out of service until its links have stayed good.",
    inputs=[all_good],
    outputs=[recovered],
    states=[
        State(LOST),
        State(RECOVERING, timer="recovery"),
        State(RECOVERED, energises=[recovered]),
    ],
    in_service=RECOVERED,
    rows=[
        *from_each(
            [RECOVERING, RECOVERED], LOST, when=~all_good, why="an input or a panel is lost"
        ),
        Row(LOST, RECOVERING, when=all_good, why="every input can be read"),
        Row(RECOVERING, RECOVERED, when=elapsed, why="the inputs have stayed good"),
    ],
)
