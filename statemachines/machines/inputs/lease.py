"""Something that holds only while the services keep saying so. Control keeps its time."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

take = Fact("take", "the services take the lease")
end = Fact("end", "they give it up, or it has run out")
linked = Fact("linked", "the panels of its coils answer")

held = Fact("held", "what the services said still stands")

ENDED = "ended"
HELD = "held"

TABLE = Table(
    name="lease",
    purpose="Keeps a siren quiet, or a vehicle reported, only while the services keep saying so.",
    inputs=[take, end, linked],
    outputs=[held],
    states=[State(ENDED), State(HELD, energises=[held])],
    in_service=ENDED,
    rows=[
        Row(HELD, ENDED, when=end, why="the lease is over"),
        Row(HELD, ENDED, when=~linked, why="a panel is lost"),
        Row(ENDED, HELD, when=take & linked & ~end, why="the lease is taken"),
    ],
)
