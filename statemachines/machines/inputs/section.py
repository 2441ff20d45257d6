"""Occupy at once, clear slowly: a brief loss of shunt does not count as clear."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

reads_clear = Fact("reads_clear", "the detector reads clear")
reads_occupied = Fact("reads_occupied", "the detector reads occupied")

clear = Fact("clear", "the section counts as clear")
occupied = Fact("occupied", "a train is seen in the section")

UNKNOWN = "unknown"
RETURNING = "returning"
OCCUPIED = "occupied"
CLEARING = "clearing"
CLEAR = "clear"

TABLE = Table(
    name="section",
    purpose="Turns one detector's reading into clear, occupied or unknown.",
    inputs=[reads_clear, reads_occupied],
    outputs=[clear, occupied],
    states=[
        State(UNKNOWN),
        State(RETURNING, timer="clear_confirm"),
        State(OCCUPIED, energises=[occupied]),
        State(CLEARING, energises=[occupied], timer="clear_confirm"),
        State(CLEAR, energises=[clear]),
    ],
    in_service=CLEAR,
    rows=[
        *from_each(
            [UNKNOWN, RETURNING, CLEARING, CLEAR],
            OCCUPIED,
            when=reads_occupied,
            why="a train is detected",
        ),
        Row(OCCUPIED, CLEARING, when=reads_clear, why="the detector reads clear"),
        Row(OCCUPIED, UNKNOWN, when=~reads_occupied, why="the detector cannot be read"),
        *from_each(
            [RETURNING, CLEARING, CLEAR],
            UNKNOWN,
            when=~reads_clear,
            why="the detector cannot be read",
        ),
        Row(UNKNOWN, RETURNING, when=reads_clear, why="the detector reads clear"),
        *from_each([RETURNING, CLEARING], CLEAR, when=elapsed, why="it has stayed clear"),
    ],
)
