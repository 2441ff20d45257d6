"""A two- or three-aspect signal. Once it has gone back to stop, it clears only on request."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

route_locked = Fact("route_locked", "a route from it is locked")
way_safe = Fact(
    "way_safe", "that route is clear, detected and unblocked, its crossings closed and its exit lit"
)
drivable = Fact("drivable", "it is not blocked, and its panel answers")
next_off = Fact("next_off", "it has three aspects, and the next signal shows proceed")
dark = Fact("dark", "the aspect that is selected is not alight")
asked_again = Fact("asked_again", "its route is requested again")

proceed = Fact("proceed", "red is off")
green = Fact("green", "green in place of yellow")
held = Fact("held", "it stays at stop until its route is requested again")
lamp_failed = Fact("lamp_failed", "alarm: a lamp has failed")

STOP = "stop"
PROCEED = "proceed"
GREEN = "green"
NO_GREEN = "no-green"
HELD = "held"
NO_PROCEED = "no-proceed"

OFF = [PROCEED, GREEN, NO_GREEN]

may_clear = way_safe & drivable & ~dark

TABLE = Table(
    name="signal",
    purpose="Shows stop unless its route is locked, clear and detected.",
    inputs=[route_locked, way_safe, drivable, next_off, dark, asked_again],
    outputs=[proceed, green, held, lamp_failed],
    states=[
        State(STOP),
        State(PROCEED, energises=[proceed]),
        State(GREEN, energises=[proceed, green]),
        State(NO_GREEN, energises=[proceed, lamp_failed], timer="lamp_confirm"),
        State(HELD, energises=[held]),
        State(NO_PROCEED, energises=[held, lamp_failed]),
    ],
    in_service=STOP,
    rows=[
        *from_each(
            OFF, HELD, when=~way_safe | ~drivable, why="no route from it is locked and safe"
        ),
        Row(PROCEED, NO_PROCEED, when=dark, why="its lamp has failed"),
        Row(NO_GREEN, NO_PROCEED, when=dark & elapsed, why="yellow has failed too"),
        Row(GREEN, NO_GREEN, when=dark, why="green has failed"),
        Row(GREEN, PROCEED, when=~next_off, why="the next signal is at stop"),
        #
        *from_each(
            [HELD, NO_PROCEED],
            STOP,
            when=~route_locked | asked_again & may_clear,
            why="it may be cleared afresh",
        ),
        Row(STOP, PROCEED, when=may_clear, why="its route is locked and safe"),
        Row(PROCEED, GREEN, when=next_off, why="the next signal shows proceed"),
    ],
)
