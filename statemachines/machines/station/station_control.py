"""Who may set a station's routes: its own panel, or the console and the API."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import State, Table, from_each

key_unknown = Fact("key_unknown", "it has a key, which cannot be read")
to_local = Fact("to_local", "the key, or else a command, asks for local control")
to_central = Fact("to_central", "the key, or else a command, asks for central control")

local = Fact("local", "the station's own panel may set routes")
central = Fact("central", "the console and the API may set routes")

CENTRAL = "central"
LOCAL = "local"
UNKNOWN = "unknown"

TABLE = Table(
    name="station-control",
    purpose="Keeps a station in local or in central control, or in neither if its key is unknown.",
    inputs=[key_unknown, to_local, to_central],
    outputs=[local, central],
    states=[
        State(CENTRAL, energises=[central]),
        State(LOCAL, energises=[local], restart_as=LOCAL),
        State(UNKNOWN),
    ],
    in_service=CENTRAL,
    # Somebody may be at the panel, trusting that nothing will be set from afar.
    if_store_damaged=LOCAL,
    rows=[
        *from_each([CENTRAL, LOCAL], UNKNOWN, when=key_unknown, why="the key cannot be read"),
        *from_each([CENTRAL, UNKNOWN], LOCAL, when=to_local, why="local control is taken"),
        *from_each([LOCAL, UNKNOWN], CENTRAL, when=to_central, why="control is given back"),
    ],
)
