"""One input from a normally open and a normally closed contact, which must oppose each other."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

readable = Fact("readable", "both contacts can be read")
both_say_one = Fact("both_say_one", "normally open reads 1 and normally closed reads 0")
both_say_zero = Fact("both_say_zero", "normally open reads 0 and normally closed reads 1")

one = Fact("one", "the input is 1")
zero = Fact("zero", "the input counts as 0")
settled_zero = Fact("settled_zero", "both contacts prove the 0")
from_zero = Fact("from_zero", "its last proved value was 0, so a 1 now is a rising edge")
disagreeing = Fact("disagreeing", "alarm: the contacts disagree")

UNKNOWN = "unknown"
ONE = "one"
ZERO = "zero"
CHANGING = "changing"
RISING = "rising"
DISAGREEING = "disagreeing"

TABLE = Table(
    name="contact-pair",
    purpose="Reads one input from two contacts; lasting disagreement is unknown.",
    inputs=[readable, both_say_one, both_say_zero],
    outputs=[one, zero, settled_zero, from_zero, disagreeing],
    states=[
        State(UNKNOWN),
        State(ONE, energises=[one]),
        State(ZERO, energises=[zero, settled_zero, from_zero]),
        # Waiting for the second contact would delay a warning, so a changeover reads 0.
        State(CHANGING, energises=[zero], timer="disagree"),
        State(RISING, energises=[zero, from_zero], timer="disagree"),
        State(DISAGREEING, energises=[disagreeing]),
    ],
    in_service=ONE,
    rows=[
        *from_each(
            [ONE, ZERO, CHANGING, RISING, DISAGREEING],
            UNKNOWN,
            when=~readable,
            why="a contact cannot be read",
        ),
        *from_each(
            [UNKNOWN, ONE, CHANGING, RISING, DISAGREEING],
            ZERO,
            when=both_say_zero,
            why="both say 0",
        ),
        *from_each(
            [UNKNOWN, ZERO, CHANGING, RISING, DISAGREEING], ONE, when=both_say_one, why="both say 1"
        ),
        Row(UNKNOWN, CHANGING, when=readable, why="the contacts differ"),
        Row(ONE, CHANGING, when=~both_say_one, why="the contacts differ"),
        Row(ZERO, RISING, when=~both_say_zero, why="the contacts differ"),
        *from_each(
            [CHANGING, RISING], DISAGREEING, when=elapsed, why="they have differed too long"
        ),
    ],
)
