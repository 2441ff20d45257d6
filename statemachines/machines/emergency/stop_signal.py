"""What a locked-out terminal is told of the stop signal that it raised."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

locked_out = Fact("locked_out", "its last notification was completed, and still blocks another")
signalling = Fact("signalling", "ERPR is known to be down at that crossing")
over = Fact("over", "that crossing has been reset, or the terminal revoked")

on = Fact("on", "the page says that the stop signal is on")
unsure = Fact("unsure", "the page says that it cannot tell")

IDLE = "idle"
UNSURE = "unsure"
ON = "on"
OFF = "off"

TABLE = Table(
    name="stop-signal",
    purpose="Tells a terminal's holder whether the stop signal that they raised is still on.",
    inputs=[locked_out, signalling, over],
    outputs=[on, unsure],
    states=[State(IDLE), State(UNSURE, energises=[unsure]), State(ON, energises=[on]), State(OFF)],
    in_service=IDLE,
    rows=[
        *from_each([UNSURE, ON, OFF], IDLE, when=~locked_out, why="the lock-out is over"),
        # No row leads back: a later emergency there is someone else's.
        *from_each([UNSURE, ON], OFF, when=over, why="trains may be running"),
        Row(ON, UNSURE, when=~signalling, why="ERPR is no longer known to be down"),
        Row(UNSURE, ON, when=signalling, why="ERPR is down"),
        Row(IDLE, UNSURE, when=locked_out, why="a notification was completed"),
    ],
)
