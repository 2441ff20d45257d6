"""Whether detection proves that a described train has gone one way from its rear section.

A way runs to the first section that reads occupied, to an edge that has cleared again, or to where
the train's head has just stopped showing.
"""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table

rear_clear = Fact("rear_clear", "its rear section has cleared")
unwatched = Fact("unwatched", "that section was not seen to clear")
permissive = Fact("permissive", "that section is permissive")
in_order = Fact("in_order", "each section of the way showed a train, in running order")
its_own = Fact("its_own", "each was entered by a route, or could be entered from no other")
carried = Fact("carried", "one of them is proved to have carried another train")
passed_one = Fact("passed_one", "the first has cleared again, and the way goes on beyond it")
passed_two = Fact("passed_two", "two of them have cleared again")
lasted = Fact("lasted", "occupancy along the way has lasted for `clear_confirm`")
head_lost = Fact("head_lost", "the last is its head, two or more on, and has stopped showing it")
end_clear = Fact("end_clear", "the last is an edge that has cleared again")
end_lasted = Fact("end_lasted", "the last was not clear for `clear_confirm`")
end_steady = Fact("end_steady", "the last has read occupied for `clear_confirm`")
end_stood = Fact("end_stood", "the last has read occupied for 30 s")
went_last = Fact("went_last", "the last was occupied for as late as the rear section")
all_clear = Fact("all_clear", "every section of the way, and of the train, has cleared")
done = Fact("done", "the describer has the answer")

proves = Fact("proves", "the train has gone that way, unless another way is as good")

OPEN = "open"
PROVED = "proved"

_left = rear_clear & ~end_clear
_ran_off = rear_clear & end_clear & all_clear
# In a permissive section, what stays behind may be vehicles. That is a division.
_failed_behind = ~rear_clear & ~permissive & in_order & its_own & ~carried & passed_one

TABLE = Table(
    name="proved-way",
    purpose="Decides whether detection proves that a described train has gone one way.",
    inputs=[
        *(rear_clear, unwatched, permissive, in_order, its_own, passed_one, passed_two, lasted),
        *(
            carried,
            head_lost,
            end_clear,
            end_lasted,
            end_steady,
            end_stood,
            went_last,
            all_clear,
            done,
        ),
    ],
    outputs=[proves],
    states=[State(OPEN), State(PROVED, energises=[proves])],
    in_service=OPEN,
    rows=[
        Row(
            OPEN,
            PROVED,
            when=_left & head_lost & in_order & went_last,
            why="it ran on, and then lost its shunt",
        ),
        Row(OPEN, PROVED, when=_left & ~head_lost & lasted, why="the section behind has cleared"),
        Row(OPEN, PROVED, when=_left & ~head_lost & unwatched, why="it is found again after a gap"),
        Row(OPEN, PROVED, when=_ran_off & in_order, why="it has run off in order"),
        Row(
            OPEN,
            PROVED,
            when=_ran_off & went_last & (lasted | unwatched),
            why="it has run off, though a section missed it",
        ),
        Row(
            OPEN,
            PROVED,
            when=_failed_behind & ~end_clear & (end_stood | passed_two & end_steady),
            why="it has run on, and its section has failed behind it",
        ),
        Row(
            OPEN,
            PROVED,
            when=_failed_behind & end_clear & end_lasted,
            why="it has run off, and its section has failed behind it",
        ),
        Row(PROVED, OPEN, when=done, why="it is carried out"),
    ],
)
