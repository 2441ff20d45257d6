"""The unit in a road vehicle. No state means "safe": many trains cannot be detected."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

has_fix = Fact("has_fix", "there has been a valid fix in the last 5 s")
near = Fact("near", "a crossing is in range, ahead, and on the vehicle's road")
another = Fact("another", "one more crossing has come to count")
train = Fact("train", "a train is detected, or its detector cannot be read")

watching = Fact("watching", "it has a fix, and knows of no crossing ahead")
caution = Fact("caution", "the round sign shows, with two steady yellow lamps")
warning = Fact("warning", "alarm: the crossbuck shows, with alternating red lamps")
sounds = Fact("sounds", "800 and 1200 Hz alternate")

NO_FIX = "no-fix"
NONE = "none"
CAUTION_SOUNDING = "caution-sounding"
CAUTION_HELD = "caution-held"
CAUTION = "caution"
WARNING_SOUNDING = "warning-sounding"
WARNING = "warning"

danger = train & (near | ~has_fix)

TABLE = Table(
    name="driver-alert",
    purpose="Cautions a driver of a crossing ahead, and warns if a train is detected too.",
    inputs=[has_fix, near, another, train],
    outputs=[watching, caution, warning, sounds],
    states=[
        State(NO_FIX),
        State(NONE, energises=[watching]),
        State(CAUTION_SOUNDING, energises=[caution, sounds], timer="caution_sound"),
        State(CAUTION_HELD, energises=[caution], timer="caution_held"),
        State(CAUTION, energises=[caution]),
        State(WARNING_SOUNDING, energises=[warning, sounds], timer="warning_sound"),
        State(WARNING, energises=[warning]),
    ],
    in_service=NONE,
    rows=[
        *from_each(
            [NO_FIX, NONE, CAUTION_SOUNDING, CAUTION_HELD, CAUTION],
            WARNING_SOUNDING,
            when=danger,
            why="a train is detected",
        ),
        Row(WARNING, WARNING_SOUNDING, when=danger & another, why="another crossing is ahead"),
        Row(WARNING_SOUNDING, WARNING, when=elapsed, why="it has sounded for long enough"),
        #
        *from_each([NONE, CAUTION], NO_FIX, when=~has_fix, why="the fix is lost"),
        Row(WARNING, NO_FIX, when=~has_fix & ~train, why="no train is detected any more"),
        *from_each(
            [NO_FIX, NONE], CAUTION_SOUNDING, when=has_fix & near, why="a crossing is ahead"
        ),
        Row(WARNING, CAUTION_HELD, when=near & ~train, why="no train is detected any more"),
        Row(CAUTION, CAUTION_SOUNDING, when=near & another, why="another crossing is ahead"),
        Row(CAUTION_SOUNDING, CAUTION_HELD, when=elapsed, why="it has sounded"),
        Row(CAUTION_HELD, CAUTION, when=elapsed, why="it has shown for its least time"),
        *from_each(
            [NO_FIX, CAUTION, WARNING], NONE, when=has_fix & ~near, why="no crossing is ahead"
        ),
    ],
)
