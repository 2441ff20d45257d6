"""Proves that a signal is alight, and allows for the moment in which it changes aspect."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

reads_lit = Fact("reads_lit", "the proving contact reads lit")
reads_dark = Fact("reads_dark", "the proving contact reads dark")

lit = Fact("lit", "the signal is proved alight")
dark = Fact("dark", "the signal cannot be counted on to be seen")

DARK = "dark"
LIT = "lit"
CHANGING = "changing"

TABLE = Table(
    name="lamp",
    purpose="Counts a signal as dark if its lamp stays unproved, or cannot be read.",
    inputs=[reads_lit, reads_dark],
    outputs=[lit, dark],
    states=[
        State(DARK, energises=[dark]),
        State(LIT, energises=[lit]),
        State(CHANGING, timer="lamp_confirm"),
    ],
    in_service=LIT,
    rows=[
        *from_each([DARK, CHANGING], LIT, when=reads_lit, why="it is alight"),
        Row(LIT, CHANGING, when=reads_dark, why="it reads dark"),
        Row(LIT, DARK, when=~reads_lit, why="the contact cannot be read"),
        Row(
            CHANGING, DARK, when=elapsed | ~reads_dark, why="it has stayed dark, or cannot be read"
        ),
    ],
)
