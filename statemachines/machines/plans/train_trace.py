"""Whether the train that a number waits for is still the one that is detected there."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

vanishes = Fact("vanishes", "its section is clear, and nothing has shown it leaving")
reappears = Fact("reappears", "that section is occupied again")
confirmed = Fact("confirmed", "it has moved on, been joined or been numbered afresh")

missing = Fact("missing", "its number waits in a section that is clear")
unsure = Fact("unsure", "what has occupied its section since it vanished may be another train")

DETECTED = "detected"
MISSING = "missing"
REGAINED = "regained"
MISSING_AGAIN = "missing-again"

TABLE = Table(
    name="train-trace",
    purpose="Remembers that a described train has vanished, until it is shown to be there.",
    inputs=[vanishes, reappears, confirmed],
    outputs=[missing, unsure],
    states=[
        State(DETECTED),
        State(MISSING, energises=[missing], restart_as=MISSING),
        State(REGAINED, energises=[unsure]),
        State(MISSING_AGAIN, energises=[missing, unsure], restart_as=MISSING),
    ],
    in_service=DETECTED,
    rows=[
        *from_each(
            [MISSING, REGAINED, MISSING_AGAIN], DETECTED, when=confirmed, why="the train is there"
        ),
        Row(DETECTED, MISSING, when=vanishes & ~confirmed, why="it has vanished"),
        Row(REGAINED, MISSING_AGAIN, when=vanishes, why="it has vanished again"),
        *from_each(
            [DETECTED, MISSING, MISSING_AGAIN],
            REGAINED,
            when=reappears & ~confirmed,
            why="something is detected there again",
        ),
    ],
)
