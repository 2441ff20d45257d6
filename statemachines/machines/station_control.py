"""Who may set a station's routes: its own panel, or the console and the API."""

from statemachines.guards import Fact
from statemachines.table import Row, State, Table

to_local = Fact("to_local", "the key, or else a command, asks for local control")
to_central = Fact("to_central", "the key, or else a command, asks for central control")

local = Fact("local", "only the station's own panel may set routes")

CENTRAL = "central"
LOCAL = "local"

TABLE = Table(
    name="station-control",
    purpose="Keeps a station in local or in central control.",
    inputs=[to_local, to_central],
    outputs=[local],
    states=[State(CENTRAL), State(LOCAL, energises=[local], restart_as=LOCAL)],
    in_service=CENTRAL,
    # Somebody may be at the panel, trusting that nothing will be set from afar.
    if_store_damaged=LOCAL,
    rows=[
        Row(CENTRAL, LOCAL, when=to_local, why="local control is taken"),
        Row(LOCAL, CENTRAL, when=to_central, why="control is given back"),
    ],
)
