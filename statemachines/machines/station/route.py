"""A route, from its request until its last section is released.

The locks themselves are `sub-route` machines, one to a section, which follow this one. So a train
frees the track behind it for other routes while this one is still `entered`.
"""

from statemachines.notation.guards import ALWAYS, Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

requested = Fact("requested", "whoever has control of the station asks for it")
cancel = Fact("cancel", "an operator cancels it, or its lever or cancel button does")
release = Fact("release", "an operator asks for emergency release")
unlocked = Fact("unlocked", "no other route, and no train, holds any of its track")
track_clear = Fact("track_clear", "its sections, overlap and flank are clear")
points_free = Fact("points_free", "all its points lie right or may be moved")
unblocked = Fact("unblocked", "neither its signal nor a section is blocked")
points_set = Fact("points_set", "all its points are detected lying right")
first_clear = Fact("first_clear", "its first section is clear")
train_inside = Fact("train_inside", "a train is, or has vanished, in one of its sections")
lost_at_signal = Fact("lost_at_signal", "the train at its signal has just vanished")
approach_clear = Fact("approach_clear", "it has approach sections, and they are clear")
passed = Fact("passed", "its last section has been released")

calls = Fact("calls", "its points are called")
setting = Fact("setting", "its track is reserved while the points move")
locked = Fact("locked", "its signal may clear")
whole = Fact("whole", "it holds all its track, and no train has entered")
timing = Fact("timing", "a timed release is running")
cancelled = Fact("cancelled", "its track is given up")
active = Fact("active", "it may hold some track")
refused = Fact("refused", "a request has just been refused")

FREE = "free"
REFUSED = "refused"
CALLING = "calling"
SETTING = "setting"
LOCKED = "locked"
CANCELLING = "cancelling"
APPROACH_LOCKED = "approach-locked"
CANCELLED = "cancelled"
ENTERED = "entered"
RELEASING = "releasing"

TABLE = Table(
    name="route",
    purpose="Sets, locks, cancels and releases one route.",
    inputs=[
        requested,
        cancel,
        release,
        unlocked,
        track_clear,
        points_free,
        unblocked,
        points_set,
        first_clear,
        train_inside,
        lost_at_signal,
        approach_clear,
        passed,
    ],
    outputs=[calls, setting, locked, whole, timing, cancelled, active, refused],
    states=[
        State(FREE),
        State(REFUSED, energises=[refused]),
        State(CALLING, energises=[active, whole, setting, calls]),
        State(SETTING, energises=[active, whole, setting]),
        State(LOCKED, energises=[active, whole, locked]),
        State(CANCELLING, energises=[active, whole]),
        State(APPROACH_LOCKED, energises=[active, whole, timing], timer="approach_release"),
        State(CANCELLED, energises=[active, cancelled]),
        State(ENTERED, energises=[active]),
        State(RELEASING, energises=[active, timing], timer="emergency_release"),
    ],
    in_service=FREE,
    rows=[
        Row(
            FREE,
            CALLING,
            when=requested & ~cancel & unlocked & track_clear & points_free & unblocked,
            why="the request is granted",
        ),
        Row(FREE, REFUSED, when=requested, why="the request is refused"),
        Row(REFUSED, FREE, when=ALWAYS, why="a request is never stored"),
        Row(CALLING, SETTING, when=ALWAYS, why="the points have been called"),
        # Unknown counts too: a train may have gone in unseen.
        *from_each(
            [SETTING, LOCKED, APPROACH_LOCKED],
            ENTERED,
            when=~first_clear | train_inside,
            why="a train has, or may have, entered",
        ),
        *from_each(
            [LOCKED, APPROACH_LOCKED],
            ENTERED,
            when=lost_at_signal,
            why="a train may have entered unseen",
        ),
        *from_each([SETTING, LOCKED], CANCELLING, when=cancel, why="it is cancelled"),
        Row(SETTING, LOCKED, when=points_set, why="the points are detected"),
        Row(SETTING, CALLING, when=requested, why="the points are tried again"),
        #
        Row(CANCELLING, ENTERED, when=~first_clear, why="a train has, or may have, entered"),
        Row(CANCELLING, CANCELLED, when=approach_clear, why="no train is approaching"),
        Row(CANCELLING, APPROACH_LOCKED, when=ALWAYS, why="a train may be unable to stop"),
        Row(
            APPROACH_LOCKED,
            LOCKED,
            when=requested & ~cancel & points_set,
            why="it is requested again",
        ),
        Row(APPROACH_LOCKED, CANCELLED, when=elapsed, why="any train has had time to stop"),
        Row(CANCELLED, FREE, when=ALWAYS, why="its track is given up"),
        #
        *from_each([ENTERED, RELEASING], FREE, when=passed, why="the train has passed through"),
        Row(ENTERED, RELEASING, when=release, why="emergency release is asked for"),
        Row(RELEASING, FREE, when=elapsed, why="the emergency release time has run"),
    ],
)
