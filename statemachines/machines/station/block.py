"""An operator's block on a section, points or a signal."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

block = Fact("block", "an operator blocks it")
unblock = Fact("unblock", "an operator lifts the block")

blocked = Fact("blocked", "no signal clears into it, or it does not move")

OFF = "off"
BLOCKED = "blocked"

TABLE = Table(
    name="block",
    purpose="Takes a section, points or a signal out of use, across restarts.",
    inputs=[block, unblock],
    outputs=[blocked],
    states=[State(OFF), State(BLOCKED, energises=[blocked], restart_as=BLOCKED)],
    in_service=OFF,
    if_store_damaged=BLOCKED,
    rows=[
        Row(OFF, BLOCKED, when=block, why="blocked by an operator"),
        Row(BLOCKED, OFF, when=unblock & ~block, why="the block is lifted"),
    ],
)
