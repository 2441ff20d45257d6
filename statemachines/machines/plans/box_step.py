"""One step of a number over the sections of a centre's boxes, until it is proved."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

overwritten = Fact("overwritten", "its number has been cancelled, replaced or moved by a message")
came_back = Fact("came_back", "its number is back where this step, or one before it, began")
from_nowhere = Fact("from_nowhere", "its number was in no berth before")
earliest = Fact("earliest", "none of that number's earlier steps is still presumed")
left_clear = Fact("left_clear", "the section that it left reads clear")
outrun = Fact("outrun", "its number has made four more steps")
done = Fact("done", "the describer has the answer")

settled = Fact("settled", "nothing more is asked about it")
timed = Fact("timed", "it gives its actual times")

PRESUMED = "presumed"
PROVED = "proved"
VOID = "void"

TABLE = Table(
    name="box-step",
    purpose="Holds back the actual times of a step over a box's sections until it is proved.",
    inputs=[overwritten, came_back, from_nowhere, earliest, left_clear, outrun, done],
    outputs=[settled, timed],
    states=[
        State(PRESUMED),
        State(PROVED, energises=[settled, timed]),
        State(VOID, energises=[settled]),
    ],
    in_service=PRESUMED,
    rows=[
        Row(PRESUMED, VOID, when=overwritten, why="its number has gone"),
        Row(PRESUMED, VOID, when=came_back, why="it is taken back"),
        Row(PRESUMED, PROVED, when=from_nowhere, why="it leaves no section"),
        Row(PRESUMED, PROVED, when=earliest & left_clear, why="the section behind has cleared"),
        Row(PRESUMED, PROVED, when=earliest & outrun, why="the section behind has failed"),
        *from_each([PROVED, VOID], PRESUMED, when=done, why="it is carried out"),
    ],
)
