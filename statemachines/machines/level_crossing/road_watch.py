"""Makes a crossing's warning harder to miss. No other machine reads it, so it can only add."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

warning = Fact("warning", "the crossing's lights are on")
speeding = Fact("speeding", "a vehicle is approaching above its limit")
linked = Fact("linked", "the panels of its coils answer")

escalates = Fact("escalates", "the louder bell, the brighter lights and the camera are on")

CALM = "calm"
HOLDING = "holding"
ESCALATED = "escalated"

TABLE = Table(
    name="road-watch",
    purpose="Escalates the warning while a vehicle approaches too fast, and for a minimum time.",
    inputs=[warning, speeding, linked],
    outputs=[escalates],
    states=[
        State(CALM),
        State(HOLDING, energises=[escalates], timer="hold"),
        State(ESCALATED, energises=[escalates]),
    ],
    in_service=CALM,
    rows=[
        Row(CALM, HOLDING, when=warning & speeding, why="a vehicle is too fast"),
        Row(HOLDING, CALM, when=~linked, why="a panel is lost"),
        *from_each([HOLDING, ESCALATED], CALM, when=~warning, why="the road has opened"),
        Row(HOLDING, ESCALATED, when=elapsed, why="the minimum time is over"),
        Row(ESCALATED, CALM, when=~speeding, why="no vehicle is too fast any more"),
    ],
)
