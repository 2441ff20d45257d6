"""A broken wire reads 0, just as a dropped ERPR does. Having seen a 1 tells them apart."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

erpr_up = Fact("erpr_up", "ERPR reads up")
pbr_lifts = Fact("pbr_lifts", "PBR has just been energised")
latched = Fact("latched", "an emergency is latched")

seen_up = Fact("seen_up", "ERPR has read up since PBR last lifted")

UNPROVED = "unproved"
PROVED = "proved"
KEPT = "kept-with-latch"

TABLE = Table(
    name="erpr-contact",
    purpose="Remembers whether ERPR's contact has been seen to work since PBR last lifted.",
    inputs=[erpr_up, pbr_lifts, latched],
    outputs=[seen_up],
    states=[
        State(UNPROVED),
        State(PROVED, energises=[seen_up]),
        State(KEPT, energises=[seen_up], restart_as=KEPT),
    ],
    in_service=PROVED,
    rows=[
        Row(PROVED, UNPROVED, when=pbr_lifts, why="ERPR must be seen to pick up again"),
        Row(KEPT, UNPROVED, when=~latched, why="the emergency is reset"),
        Row(UNPROVED, PROVED, when=erpr_up, why="ERPR reads up"),
        Row(PROVED, KEPT, when=latched, why="the proof is stored with the latch"),
    ],
)
