"""Whether a train is in one section of a station, whatever its detector says.

A train neither appears nor vanishes. Once seen, it is there until it is seen to leave: the next
section is occupied after this one, and stays so as this one clears. This holds with or without a
route, and across a restart.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

reads_occupied = Fact("reads_occupied", "the detector reads occupied")
reads_clear = Fact("reads_clear", "the detector reads clear")
clear = Fact("clear", "it has read clear for the confirmation time")
brought_in = Fact("brought_in", "a train is known to be coming in from the section behind")
moves_on = Fact("moves_on", "a section that it could move into has just been occupied")
next_occupied = Fact("next_occupied", "such a section reads occupied")
next_clear = Fact("next_clear", "every such section is clear")
next_passed = Fact("next_passed", "a train is leaving such a section in its turn")
outward = Fact("outward", "the train is heading for an end that it may be able to pass")
tail_in = Fact("tail_in", "its tail has left the section behind")
open_end = Fact("open_end", "the site says that a train can pass that end")
release = Fact("release", "an operator asks for emergency release of it, or of a route over it")

held = Fact("held", "the section does not count as empty")
train = Fact("train", "that is for a train, and no flicker")
passing = Fact("passing", "the train reaches into the next section")
leaving = Fact("leaving", "its tail has just moved on into that section")
at_end = Fact("at_end", "the train is at an end that it may be able to pass")
going = Fact("going", "if the section stays clear, the train has left it")
lost = Fact("lost", "alarm: the train has vanished")
timing = Fact("timing", "the emergency release is running")

VACANT = "vacant"
GLIMPSED = "glimpsed"
PRESENT = "present"
PASSING = "passing"
LEAVING = "leaving"
ARRIVING = "arriving"
OUTBOUND = "outbound"
LOST = "lost"
RELEASING = "releasing"

is_a_train = ~reads_clear & (elapsed | brought_in)

TABLE = Table(
    name="presence",
    purpose="Holds a section for its train until that is seen to leave, or is released.",
    inputs=[
        reads_occupied,
        reads_clear,
        clear,
        brought_in,
        moves_on,
        next_occupied,
        next_clear,
        next_passed,
        outward,
        tail_in,
        open_end,
        release,
    ],
    outputs=[held, train, passing, leaving, at_end, going, lost, timing],
    states=[
        State(VACANT),
        State(GLIMPSED, energises=[held], timer="flicker"),
        State(PRESENT, energises=[held, train], restart_as=PRESENT),
        State(PASSING, energises=[held, train, passing], restart_as=PASSING),
        State(LEAVING, energises=[held, train, leaving, going], restart_as=PASSING),
        State(ARRIVING, energises=[held, train, at_end], restart_as=ARRIVING),
        State(
            OUTBOUND, energises=[held, train, at_end, going], timer="run_out", restart_as=OUTBOUND
        ),
        State(LOST, energises=[held, train, lost], restart_as=LOST),
        State(
            RELEASING,
            energises=[held, train, lost, timing],
            timer="emergency_release",
            restart_as=LOST,
        ),
    ],
    # A damaged store blocks every section until somebody has looked, so none need count as lost.
    in_service=VACANT,
    rows=[
        Row(VACANT, GLIMPSED, when=reads_occupied, why="something is detected"),
        Row(GLIMPSED, PASSING, when=reads_occupied & moves_on, why="a train is moving through"),
        Row(GLIMPSED, ARRIVING, when=is_a_train & outward, why="a train is heading for the end"),
        Row(GLIMPSED, PRESENT, when=is_a_train, why="it is a train"),
        Row(GLIMPSED, VACANT, when=clear, why="it was too brief for a train"),
        #
        Row(PRESENT, PASSING, when=moves_on, why="the train is moving on"),
        Row(PASSING, LEAVING, when=reads_clear & next_occupied, why="its tail has moved on"),
        *from_each([PRESENT, ARRIVING, PASSING], LOST, when=clear, why="the train has vanished"),
        Row(PASSING, PRESENT, when=next_clear, why="the train has not moved on"),
        Row(LEAVING, VACANT, when=clear & (next_occupied | next_passed), why="the train has left"),
        Row(LEAVING, PASSING, when=reads_occupied | next_clear, why="it may still be here"),
        #
        Row(ARRIVING, OUTBOUND, when=reads_occupied & tail_in, why="the whole train is here"),
        Row(OUTBOUND, VACANT, when=clear, why="the train has run out"),
        Row(
            OUTBOUND,
            PRESENT,
            when=elapsed & ~open_end & reads_occupied & next_clear,
            why="the train has stopped, perhaps at buffers",
        ),
        #
        *from_each([LOST, RELEASING], PRESENT, when=reads_occupied, why="it is seen again"),
        Row(LOST, RELEASING, when=release, why="emergency release is asked for"),
        Row(RELEASING, VACANT, when=elapsed & clear, why="the emergency release time has run"),
    ],
)
