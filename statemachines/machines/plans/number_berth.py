"""Which of a described train's sections shows its number, and from which it is routed."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

taken = Fact("taken", "another described train has the section ahead that would show it")
head_shows = Fact("head_shows", "a section ahead of its rear shows it; for routing, steadily")
rear_shows = Fact("rear_shows", "its rear section shows it")
shown_ahead = Fact("shown_ahead", "its number is in a section ahead that has not cleared")
for_routing = Fact("for_routing", "it is route setting that asks")
one_ahead = Fact("one_ahead", "its head is in the very next section")
stood = Fact("stood", "that section has read occupied for 30 s")
signal_between = Fact("signal_between", "a signal stands between the two")
signalled = Fact("signalled", "that signal had a route ready")
routed = Fact("routed", "a route was locked from the one into the other")
too_short = Fact("too_short", "the head's section ends at a signal, and a train may be longer")
done = Fact("done", "the describer has the answer")

to_head = Fact("to_head", "the number is at the head, and not at the rear")
unmoved = Fact("unmoved", "the number stays where it is shown")

AT_REAR = "at-rear"
AT_HEAD = "at-head"
UNSEEN = "unseen"

# One failed section would look the same, with the train standing short of it.
_may_be_false = one_ahead & (
    signal_between & ~(signalled & too_short) | ~signal_between & ~routed & ~too_short
)

TABLE = Table(
    name="number-berth",
    purpose="Decides where a number is shown, and is routed from, before its step is proved.",
    inputs=[
        *(taken, head_shows, rear_shows, shown_ahead, for_routing, one_ahead, stood),
        *(signal_between, signalled, routed, too_short, done),
    ],
    outputs=[to_head, unmoved],
    states=[
        State(AT_REAR),
        State(AT_HEAD, energises=[to_head]),
        State(UNSEEN, energises=[unmoved]),
    ],
    in_service=AT_REAR,
    rows=[
        Row(AT_REAR, AT_REAR, when=taken, why="it would hide another number"),
        Row(
            AT_REAR,
            AT_REAR,
            when=head_shows & _may_be_false & (for_routing | rear_shows & stood),
            why="the section ahead may have failed",
        ),
        Row(AT_REAR, AT_HEAD, when=head_shows, why="its head has moved on"),
        Row(
            AT_REAR,
            UNSEEN,
            when=shown_ahead & ~rear_shows & ~for_routing,
            why="no section shows its train",
        ),
        *from_each([AT_HEAD, UNSEEN], AT_REAR, when=done, why="it is carried out"),
    ],
)
