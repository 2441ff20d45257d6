"""Blocks a terminal after a completed notification.

It stands apart from `terminal` so that expiry and renewal cannot clear it.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table

completed = Fact("completed", "a notification has just been completed")
released = Fact("released", "an admin releases the terminal")
timed = Fact("timed", "the site ends a lock-out after a set time")

locked = Fact("locked", "no new notification is taken, at any crossing")

FREE = "free"
LOCKED = "locked"

TABLE = Table(
    name="terminal-lockout",
    purpose="Blocks new notifications from a terminal for a set time, or until it is released.",
    inputs=[completed, released, timed],
    outputs=[locked],
    states=[State(FREE), State(LOCKED, energises=[locked], timer="lockout", restart_as=LOCKED)],
    in_service=FREE,
    if_store_damaged=LOCKED,
    rows=[
        Row(FREE, LOCKED, when=completed, why="a notification was completed"),
        Row(LOCKED, FREE, when=released, why="released by an admin"),
        Row(LOCKED, FREE, when=elapsed & timed, why="the lock-out time has passed"),
    ],
)
