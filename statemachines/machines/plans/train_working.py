"""Whether a described train is running, or is being shunted."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

by_main = Fact("by_main", "it enters a section by a main route")
by_shunt = Fact("by_shunt", "it enters a section by a shunt route")
draws_out = Fact("draws_out", "it enters a section from a permissive one")
left_behind = Fact("left_behind", "what had drawn out of its section has parted from it")

shunts = Fact("shunts", "it gets no actual times, and its number stays with the coaches")

RUNNING = "running"
SHUNTING = "shunting"

TABLE = Table(
    name="train-working",
    purpose="Tells a described train that is running from one that is being shunted.",
    inputs=[by_main, by_shunt, draws_out, left_behind],
    outputs=[shunts],
    states=[State(RUNNING), State(SHUNTING, energises=[shunts], restart_as=SHUNTING)],
    in_service=RUNNING,
    rows=[
        Row(RUNNING, SHUNTING, when=draws_out & by_shunt, why="it draws out by a shunt route"),
        Row(SHUNTING, RUNNING, when=by_main, why="it has a main route"),
        Row(SHUNTING, RUNNING, when=draws_out & ~by_shunt, why="it draws out with no shunt route"),
        Row(SHUNTING, RUNNING, when=left_behind, why="the shunting move has parted from it"),
    ],
)
