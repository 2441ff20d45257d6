"""Accounts for the trains on one side of one track.

A train seen on an approach is *due* until it is seen to leave over the island, or to back out
through the outer section. If its occupancy ends any other way it is reported lost: leaves on the
rail can hide a train that is still coming.
"""

from statemachines.notation.guards import ALWAYS, Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

clear = Fact("clear", "every section of this approach is clear")
occupied = Fact("occupied", "a section of this approach is occupied")
unknown = Fact("unknown", "a section of this approach, or the island, is unknown")
next_to_island = Fact("next_to_island", "the innermost section is occupied")
island_occupied = Fact("island_occupied", "the island is occupied")
island_clear = Fact("island_clear", "the island is clear")
enters_island = Fact("enters_island", "the island has just been occupied, with a train next to it")
leaves_island = Fact("leaves_island", "this approach has just been occupied from the island")
exit_seen = Fact("exit_seen", "the island and the far side beyond it are occupied together")
far_tail_passed = Fact("far_tail_passed", "a train's tail has left the far side for the island")
dropped_out = Fact("dropped_out", "a section has cleared with the next one inwards clear")
moves_inwards = Fact("moves_inwards", "occupancy has changed as no departing train changes it")
from_nowhere = Fact("from_nowhere", "one section is occupied, and those on both sides are clear")
reads_clear = Fact("reads_clear", "every detector of this approach reads clear")
turns_back = Fact("turns_back", "occupancy has spread outwards, with all beyond it clear")
backing_unseen = Fact("backing_unseen", "occupancy has changed as no train that backs changes it")
outer_clear = Fact("outer_clear", "the outer section is clear")
second_train = Fact(
    "second_train", "one has come onto the island, or may have from the outer section"
)
ran_out = Fact("ran_out", "the furthest section has just cleared")

due = Fact("due", "a train from this side has yet to cross")
tail_passed = Fact("tail_passed", "its tail has left this side for the island")
departing = Fact("departing", "what occupies this side came over the island")
glimpsed = Fact("glimpsed", "what is due may be a flicker")
unseen = Fact("unseen", "a departing train is out of sight for a moment")
lost = Fact("lost", "a train that was due can no longer be seen")

EMPTY = "empty"
GLIMPSED = "glimpsed"
DUE = "due"
BACKING = "backing"
ENTERING = "entering"
ON_ISLAND = "on-island"
CROSSED = "crossed"
DEPARTING = "departing"
UNSEEN = "unseen"
FOLLOWED = "followed"
LOST = "lost"

TABLE = Table(
    name="approach",
    purpose="Follows each train on one side of a track until it has crossed, or reports it lost.",
    inputs=[
        clear,
        occupied,
        unknown,
        next_to_island,
        island_occupied,
        island_clear,
        enters_island,
        leaves_island,
        exit_seen,
        far_tail_passed,
        dropped_out,
        moves_inwards,
        from_nowhere,
        reads_clear,
        turns_back,
        backing_unseen,
        outer_clear,
        second_train,
        ran_out,
    ],
    outputs=[due, tail_passed, departing, glimpsed, unseen, lost],
    states=[
        State(EMPTY),
        State(GLIMPSED, energises=[due, glimpsed], timer="flicker", restart_as=DUE),
        State(DUE, energises=[due], restart_as=DUE),
        State(BACKING, energises=[due], restart_as=DUE),
        State(ENTERING, energises=[due], restart_as=DUE),
        State(ON_ISLAND, energises=[due], restart_as=DUE),
        State(CROSSED, energises=[tail_passed]),
        State(DEPARTING, energises=[departing]),
        State(UNSEEN, energises=[unseen], timer="blink"),
        State(FOLLOWED),
        State(LOST, energises=[lost]),
    ],
    in_service=EMPTY,
    rows=[
        Row(EMPTY, DEPARTING, when=leaves_island, why="a train comes off the island"),
        Row(EMPTY, ENTERING, when=enters_island, why="a train is seen here and on the island"),
        Row(EMPTY, GLIMPSED, when=from_nowhere, why="something is detected"),
        Row(EMPTY, DUE, when=occupied, why="a train is approaching"),
        #
        Row(GLIMPSED, ENTERING, when=enters_island, why="the train reaches the island"),
        Row(GLIMPSED, EMPTY, when=clear, why="it was too brief for a train, and came from nowhere"),
        Row(GLIMPSED, DUE, when=~from_nowhere | elapsed & ~reads_clear, why="it is a train"),
        #
        Row(DUE, LOST, when=dropped_out, why="the train has vanished"),
        Row(DUE, ENTERING, when=enters_island, why="the train reaches the island"),
        Row(DUE, LOST, when=clear, why="the train has gone without being seen to cross"),
        Row(DUE, BACKING, when=turns_back, why="the train is backing away"),
        #
        Row(BACKING, ENTERING, when=enters_island, why="the train reaches the island"),
        Row(BACKING, DUE, when=backing_unseen, why="it is no longer seen to be backing"),
        Row(BACKING, EMPTY, when=clear & outer_clear, why="the train has backed out"),
        #
        Row(ENTERING, CROSSED, when=clear & exit_seen, why="the train has crossed"),
        Row(ENTERING, LOST, when=dropped_out, why="a train has vanished"),
        Row(ENTERING, ON_ISLAND, when=clear, why="the whole train is on the island"),
        Row(
            ENTERING,
            DUE,
            when=~island_occupied | ~next_to_island,
            why="what is left on the approach may be another train",
        ),
        Row(ENTERING, DEPARTING, when=far_tail_passed, why="the train is moving this way"),
        #
        Row(ON_ISLAND, DUE, when=occupied, why="another train is approaching"),
        Row(ON_ISLAND, CROSSED, when=exit_seen, why="the train has crossed"),
        Row(ON_ISLAND, LOST, when=island_clear, why="the train has vanished from the island"),
        #
        Row(CROSSED, DUE, when=occupied, why="another train is approaching"),
        Row(CROSSED, EMPTY, when=~island_occupied, why="the train has left the island"),
        #
        Row(DEPARTING, UNSEEN, when=unknown, why="the train cannot be seen"),
        Row(DEPARTING, EMPTY, when=clear, why="the train has left"),
        Row(DEPARTING, FOLLOWED, when=second_train, why="it is not the only train"),
        Row(DEPARTING, DUE, when=moves_inwards, why="a train is moving towards the island"),
        *from_each(
            [DEPARTING, FOLLOWED],
            ENTERING,
            when=enters_island & ~exit_seen,
            why="the train has come back",
        ),
        #
        Row(UNSEEN, EMPTY, when=elapsed, why="another train may have taken its place"),
        Row(UNSEEN, EMPTY, when=clear, why="the train has left"),
        Row(UNSEEN, DEPARTING, when=~unknown, why="it is seen again"),
        #
        # Two trains that depart one behind the other look like one that is coming back.
        Row(FOLLOWED, EMPTY, when=unknown, why="the trains can no longer be followed"),
        Row(FOLLOWED, EMPTY, when=clear & ran_out, why="the trains have left"),
        Row(FOLLOWED, LOST, when=clear, why="the last train has vanished"),
        #
        Row(LOST, DUE, when=occupied, why="a train is still seen"),
        Row(LOST, EMPTY, when=ALWAYS, why="the loss is latched"),
    ],
)
