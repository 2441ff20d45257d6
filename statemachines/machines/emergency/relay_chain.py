"""The emergency relay chain.

PBR is held energised. An emergency drops it; that drops ERPR; that lights the special signal for
train drivers. The emergency stays latched until a reset.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

button_pressed = Fact("button_pressed", "the emergency button is pressed")
obstacle = Fact("obstacle", "the detector sees an obstacle")
notified = Fact("notified", "an emergency is reported by command")
button_normal = Fact("button_normal", "the emergency button reads released")
detector_normal = Fact("detector_normal", "the obstacle detector reads clear")
reset = Fact("reset", "an operator resets")
recovered = Fact("recovered", "its inputs have been good for the recovery time")
erpr_up = Fact("erpr_up", "ERPR reads up")
erpr_proved_down = Fact("erpr_proved_down", "ERPR reads down, on a contact known to work")
saved = Fact("saved", "the latch is on disk")

pbr = Fact("pbr", "no emergency")
latched = Fact("latched", "an emergency is latched")
confirmed = Fact("confirmed", "ERPR is down and the latch is on disk")
stuck = Fact("stuck", "ERPR has stayed up")
unconfirmed = Fact("unconfirmed", "alarm: the drop cannot be confirmed")
external = Fact("external", "alarm: ERPR is down although PBR is up")

STARTING = "starting"
PICKING_UP = "picking-up"
ARMED = "armed"
ERPR_DOWN = "erpr-down"
DROPPING = "dropping"
SIGNALLING = "signalling"
STUCK = "stuck"
UNCONFIRMED = "unconfirmed"

LIFTED = [PICKING_UP, ARMED, ERPR_DOWN]
LATCHED = [DROPPING, SIGNALLING, STUCK, UNCONFIRMED]

TABLE = Table(
    name="relay-chain",
    purpose="Drops PBR for an emergency, confirms it from ERPR, and latches until a reset.",
    inputs=[
        button_pressed,
        obstacle,
        notified,
        button_normal,
        detector_normal,
        reset,
        recovered,
        erpr_up,
        erpr_proved_down,
        saved,
    ],
    outputs=[pbr, latched, confirmed, stuck, unconfirmed, external],
    states=[
        State(STARTING),
        State(PICKING_UP, energises=[pbr], timer="relay_confirm"),
        State(ARMED, energises=[pbr]),
        State(ERPR_DOWN, energises=[pbr, external]),
        State(DROPPING, energises=[latched], timer="relay_confirm", restart_as=DROPPING),
        State(SIGNALLING, energises=[latched, confirmed], restart_as=DROPPING),
        State(STUCK, energises=[latched, stuck], restart_as=DROPPING),
        State(UNCONFIRMED, energises=[latched, unconfirmed], restart_as=DROPPING),
    ],
    in_service=ARMED,
    if_store_damaged=DROPPING,
    rows=[
        *from_each(
            [STARTING, *LIFTED],
            DROPPING,
            when=button_pressed | obstacle | notified,
            why="emergency reported",
        ),
        *from_each(LIFTED, STARTING, when=~recovered, why="an input or a panel is lost"),
        #
        Row(STARTING, PICKING_UP, when=recovered, why="in service, and no emergency"),
        Row(PICKING_UP, ARMED, when=elapsed, why="ERPR has had time to pick up"),
        Row(ARMED, ERPR_DOWN, when=~erpr_up, why="something else has dropped ERPR"),
        Row(ERPR_DOWN, ARMED, when=erpr_up, why="ERPR is up again"),
        #
        *from_each(
            LATCHED,
            STARTING,
            when=reset & button_normal & detector_normal & ~notified,
            why="reset with every cause gone",
        ),
        Row(SIGNALLING, DROPPING, when=~erpr_proved_down, why="ERPR no longer reads down"),
        *from_each(
            [DROPPING, STUCK, UNCONFIRMED],
            SIGNALLING,
            when=erpr_proved_down & saved,
            why="ERPR confirms the drop",
        ),
        Row(DROPPING, STUCK, when=elapsed & erpr_up, why="ERPR did not follow PBR"),
        Row(DROPPING, UNCONFIRMED, when=elapsed, why="the drop is not proved, or not on disk"),
        Row(STUCK, UNCONFIRMED, when=~erpr_up, why="ERPR no longer reads up"),
        Row(UNCONFIRMED, DROPPING, when=erpr_up, why="ERPR reads up"),
    ],
)
