"""What one party of track workers is told of one train.

Every party also has one of these with no train, so that a lost input is heard on an empty line.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

located = Fact("located", "the party's last fix was accurate and on the line")
fix_late = Fact("fix_late", "its next fix was due, and has not come")
in_contact = Fact("in_contact", "its page is showing, and has reported lately")
feed_live = Fact("feed_live", "every block near it is known")
covered = Fact("covered", "the line's blocks can give the full warning where it is")
same_station = Fact("same_station", "the party and the train are within one station")
announced = Fact("announced", "the train is coming, and has left the second station back")
triggered = Fact("triggered", "it has entered the party's trigger block")
due = Fact("due", "it could arrive within the warning time")
gone = Fact("gone", "all of it is beyond the party, or it can no longer come onto their tracks")

at_ease = Fact("at_ease", "nothing is said")
announces = Fact("announces", "the train is announced")
counts = Fact("counts", "the minutes to go are announced")
alarms = Fact("alarms", "alarm: train approaching")
says_clear = Fact("says_clear", "the train is said to have passed")
leave = Fact("leave", "alarm: do not use, leave the track")

DO_NOT_USE = "do-not-use"
QUIET = "quiet"
ADVANCE = "advance"
COUNTDOWN = "countdown"
BLIND_COUNTDOWN = "blind-countdown"
ALARM = "alarm"
PASSED = "passed"

usable = located & ~fix_late & in_contact & feed_live & covered & ~same_station
over = gone & feed_live & ~triggered & ~announced
_NOT_COUNTING = [DO_NOT_USE, QUIET, ADVANCE, PASSED]

TABLE = Table(
    name="worker-warning",
    purpose="Warns a party on the track of a train, in stages, or tells it that it cannot.",
    inputs=[
        located,
        fix_late,
        in_contact,
        feed_live,
        covered,
        same_station,
        announced,
        triggered,
        due,
        gone,
    ],
    outputs=[at_ease, announces, counts, alarms, says_clear, leave],
    states=[
        State(DO_NOT_USE, energises=[leave]),
        State(QUIET, energises=[at_ease]),
        State(ADVANCE, energises=[announces]),
        State(COUNTDOWN, energises=[counts]),
        State(BLIND_COUNTDOWN, energises=[counts, leave]),
        State(ALARM, energises=[alarms]),
        State(PASSED, energises=[says_clear], timer="clear_shown"),
    ],
    in_service=QUIET,
    rows=[
        *from_each(
            [*_NOT_COUNTING, COUNTDOWN, BLIND_COUNTDOWN], ALARM, when=due, why="it could be near"
        ),
        *from_each(
            _NOT_COUNTING, BLIND_COUNTDOWN, when=triggered & ~usable, why="in the trigger block"
        ),
        *from_each(_NOT_COUNTING, COUNTDOWN, when=triggered, why="in the trigger block"),
        *from_each([QUIET, ADVANCE, PASSED], DO_NOT_USE, when=fix_late, why="its fix is late"),
        *from_each([QUIET, ADVANCE, PASSED], DO_NOT_USE, when=~usable, why="an input is lost"),
        #
        Row(COUNTDOWN, BLIND_COUNTDOWN, when=fix_late, why="its fix is late"),
        Row(COUNTDOWN, BLIND_COUNTDOWN, when=~usable, why="an input is lost"),
        Row(COUNTDOWN, PASSED, when=over, why="the train has gone"),
        Row(BLIND_COUNTDOWN, COUNTDOWN, when=usable, why="every input is back"),
        Row(BLIND_COUNTDOWN, DO_NOT_USE, when=over, why="the train has gone"),
        Row(ALARM, DO_NOT_USE, when=over & ~due & ~usable, why="the train has gone"),
        Row(ALARM, PASSED, when=over & ~due, why="the train has gone"),
        #
        Row(DO_NOT_USE, ADVANCE, when=usable & announced, why="every input is back"),
        Row(DO_NOT_USE, QUIET, when=usable, why="every input is back"),
        *from_each([QUIET, PASSED], ADVANCE, when=announced, why="a train is on its way"),
        Row(ADVANCE, QUIET, when=~announced, why="it has gone another way"),
        Row(PASSED, QUIET, when=elapsed, why="that has been said"),
    ],
)
