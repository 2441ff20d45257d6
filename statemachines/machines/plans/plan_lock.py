"""A desk's lock on a train, or on a stretch of line for a time."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

taken = Fact("taken", "it is asked for, and nobody else's lock is in its way")
used = Fact("used", "its holder does something")
commit = Fact("commit", "its holder commits")
broken = Fact("broken", "an admin breaks it, or the plan is replaced")
passed = Fact("passed", "it is handed to another desk, or an admin takes it over")
dropped = Fact("dropped", "its holder gives it up, or has done with it")

excludes = Fact("excludes", "nobody else may change what it covers")
idle = Fact("idle", "others see that it may be forgotten")
lost = Fact("lost", "its holder is told that it is gone")
commits = Fact("commits", "the draft may become the plan")

FREE = "free"
HELD = "held"
IDLE = "idle"
LAPSED = "lapsed"
BROKEN = "broken"
PASSED = "passed"
COMMITTED = "committed"

TABLE = Table(
    name="plan-lock",
    purpose="Keeps other desks off part of the plan, until it is committed, dropped or lost.",
    inputs=[taken, used, commit, broken, passed, dropped],
    outputs=[excludes, idle, lost, commits],
    states=[
        State(FREE),
        State(HELD, energises=[excludes], timer="idle_after", restart_as=HELD),
        State(IDLE, energises=[excludes, idle], timer="lapse_after", restart_as=IDLE),
        State(LAPSED, energises=[lost], restart_as=LAPSED),
        State(BROKEN, energises=[lost], restart_as=BROKEN),
        State(PASSED, energises=[lost], restart_as=PASSED),
        State(COMMITTED, energises=[commits]),
    ],
    in_service=FREE,
    rows=[
        Row(FREE, HELD, when=taken, why="it is taken"),
        *from_each([HELD, IDLE], BROKEN, when=broken, why="it is broken"),
        *from_each([HELD, IDLE], PASSED, when=passed, why="it goes to another desk"),
        Row(IDLE, LAPSED, when=elapsed, why="it was left idle for too long"),
        *from_each([HELD, IDLE], COMMITTED, when=commit, why="its draft is committed"),
        *from_each(
            [HELD, IDLE, LAPSED, BROKEN, PASSED, COMMITTED],
            FREE,
            when=dropped,
            why="it is given up",
        ),
        *from_each([HELD, IDLE], HELD, when=used, why="its holder is at work"),
        Row(HELD, IDLE, when=elapsed, why="its holder has done nothing for a while"),
    ],
)
