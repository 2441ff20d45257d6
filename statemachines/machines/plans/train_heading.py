"""Whether a described train that ran out to an edge can be believed to have come in again."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

moves = Fact("moves", "its steps are proved")
outward = Fact("outward", "it came from within the site to an edge that is no platform")
routed = Fact("routed", "a route was locked for the first of those steps")

turned = Fact("turned", "if it vanishes, it is taken to have left at that edge")

ONWARD = "onward"
TURNED_BACK = "turned-back"

TABLE = Table(
    name="train-heading",
    purpose="Keeps false occupancy behind a train that leaves the site from holding its number.",
    inputs=[moves, outward, routed],
    outputs=[turned],
    states=[State(ONWARD), State(TURNED_BACK, energises=[turned])],
    in_service=ONWARD,
    rows=[
        Row(ONWARD, TURNED_BACK, when=moves & outward & ~routed, why="it comes back with no route"),
        Row(TURNED_BACK, ONWARD, when=moves & routed, why="it has taken a route"),
    ],
)
