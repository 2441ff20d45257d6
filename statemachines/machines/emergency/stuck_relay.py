"""A reset does not mend a welded ERPR, so its alarm lasts until the relay is seen to drop."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

stuck = Fact("stuck", "ERPR has stayed up with PBR down")
erpr_down = Fact("erpr_down", "ERPR reads down")

suspect = Fact("suspect", "alarm: ERPR is stuck up")

SOUND = "sound"
SUSPECT = "suspect"

TABLE = Table(
    name="stuck-relay",
    purpose="Keeps the stuck-relay alarm, through resets and restarts, until ERPR drops.",
    inputs=[stuck, erpr_down],
    outputs=[suspect],
    states=[State(SOUND), State(SUSPECT, energises=[suspect], restart_as=SUSPECT)],
    in_service=SOUND,
    rows=[
        Row(SOUND, SUSPECT, when=stuck, why="ERPR did not follow PBR"),
        Row(SUSPECT, SOUND, when=erpr_down, why="ERPR has dropped"),
    ],
)
