"""Whether a described train's head is taken to have entered an occupied section beside it."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

head_clear = Fact("head_clear", "the section of its head has cleared")
too_soon = Fact("too_soon", "the section was occupied before this train could have got there")
claimed = Fact("claimed", "something shows that it holds another train")
signal_between = Fact("signal_between", "a signal stands between the two")
signalled = Fact("signalled", "that signal had a route ready")
routed = Fact("routed", "a route was locked from the one into the other")
onward = Fact("onward", "the train need not reverse to enter it")
heading_known = Fact("heading_known", "it is known which way the train came")
later = Fact("later", "it was occupied after the section of the head")
done = Fact("done", "the describer has the answer")

presumed = Fact("presumed", "the step is presumed, if no other is as good")
preferred = Fact("preferred", "it is better than one with no route")

OPEN = "open"
BY_ROUTE = "by-route"
STRAIGHT_ON = "straight-on"

TABLE = Table(
    name="head-step",
    purpose="Decides whether occupancy ahead of a described train is taken for its head.",
    inputs=[
        *(head_clear, too_soon, claimed, signal_between, signalled),
        *(routed, onward, heading_known, later, done),
    ],
    outputs=[presumed, preferred],
    states=[
        State(OPEN),
        State(BY_ROUTE, energises=[presumed, preferred]),
        State(STRAIGHT_ON, energises=[presumed]),
    ],
    in_service=OPEN,
    rows=[
        Row(OPEN, OPEN, when=head_clear | too_soon | claimed, why="it is not this train"),
        Row(OPEN, OPEN, when=signal_between & ~signalled, why="the signal was at danger"),
        Row(OPEN, BY_ROUTE, when=routed, why="it has taken its route"),
        Row(OPEN, STRAIGHT_ON, when=onward & (heading_known | later), why="it has run straight on"),
        *from_each([BY_ROUTE, STRAIGHT_ON], OPEN, when=done, why="it is carried out"),
    ],
)
