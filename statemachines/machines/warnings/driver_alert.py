"""The unit in a road vehicle. No state means "safe": many trains cannot be detected."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

has_fix = Fact("has_fix", "there has been a valid fix in the last 5 s")
near = Fact("near", "a crossing is in range, ahead, and on the vehicle's road")
another = Fact("another", "one more crossing has come to count")
train = Fact("train", "a train is detected, or its detector cannot be read")
stop_stands = Fact("stop_stands", "a gateway's last word, at the crossing last seen, was to stop")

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
WARNING_BLIND = "warning-blind"

danger = train & (near | ~has_fix)

TABLE = Table(
    name="driver-alert",
    purpose="Cautions a driver of a crossing ahead, and warns if a train is detected too.",
    inputs=[has_fix, near, another, train, stop_stands],
    outputs=[watching, caution, warning, sounds],
    states=[
        State(NO_FIX),
        State(NONE, energises=[watching]),
        State(CAUTION_SOUNDING, energises=[caution, sounds], timer="caution_sound"),
        State(CAUTION_HELD, energises=[caution], timer="caution_held"),
        State(CAUTION, energises=[caution]),
        State(WARNING_SOUNDING, energises=[warning, sounds], timer="warning_sound"),
        State(WARNING, energises=[warning]),
        State(WARNING_BLIND, energises=[warning], timer="warning_blind"),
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
        Row(WARNING, WARNING_BLIND, when=~has_fix & ~train & stop_stands, why="there is no news"),
        Row(WARNING_BLIND, WARNING_SOUNDING, when=danger & another, why="a crossing is ahead"),
        Row(WARNING_BLIND, WARNING, when=has_fix | train | ~stop_stands, why="there is news"),
        #
        Row(WARNING_BLIND, NO_FIX, when=elapsed, why="the stop is too old to go by"),
        *from_each([NONE, CAUTION], NO_FIX, when=~has_fix, why="the fix is lost"),
        Row(WARNING, NO_FIX, when=~has_fix & ~train, why="no train is detected any more"),
        *from_each(
            [NO_FIX, NONE], CAUTION_SOUNDING, when=has_fix & near, why="a crossing is ahead"
        ),
        Row(
            WARNING,
            CAUTION_HELD,
            when=near & ~train & ~stop_stands,
            why="no train is detected any more",
        ),
        Row(CAUTION, CAUTION_SOUNDING, when=near & another, why="another crossing is ahead"),
        Row(CAUTION_SOUNDING, CAUTION_HELD, when=elapsed, why="it has sounded"),
        Row(CAUTION_HELD, CAUTION, when=elapsed, why="it has shown for its least time"),
        *from_each(
            [NO_FIX, CAUTION, WARNING], NONE, when=has_fix & ~near, why="no crossing is ahead"
        ),
    ],
)
