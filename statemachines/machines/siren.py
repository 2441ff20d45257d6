"""A trackside siren, which sounds unless it is being held quiet."""

from statemachines.guards import Fact
from statemachines.table import Row, State, Table

leased = Fact("leased", "the services take a lease, since no party there is in danger")
sound = Fact("sound", "the services give the lease up, or it has run out")
linked = Fact("linked", "the siren's panel answers")

quiet = Fact("quiet", "the siren is silent")

SOUNDING = "sounding"
QUIET = "quiet"

TABLE = Table(
    name="siren",
    purpose="Sounds beside the track unless the services keep saying that it need not.",
    inputs=[leased, sound, linked],
    outputs=[quiet],
    states=[State(SOUNDING), State(QUIET, energises=[quiet])],
    in_service=QUIET,
    rows=[
        Row(QUIET, SOUNDING, when=sound, why="its lease is over"),
        Row(QUIET, SOUNDING, when=~linked, why="its panel is lost"),
        Row(SOUNDING, QUIET, when=leased & linked & ~sound, why="it is held quiet"),
    ],
)
