"""What becomes of the numbers of one described train, on the site's own sections.

A train is held by its rear section. Each piece of news is given for one step, and the describer
carries out the state that it leads to. Messages come first, then what other trains have done to
it, then its own track.
"""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

# A message.
cancelled = Fact("cancelled", "a message cancels its berth, or steps a number out of it")
described = Fact("described", "a message puts numbers into some section")
by_step = Fact("by_step", "that message is a step from another berth")
names_some = Fact("names_some", "the message names one of its numbers")
names_all = Fact("names_all", "the message names every one of its numbers")
its_berth = Fact("its_berth", "that section shows its number, or is its rear")
on_its_way = Fact("on_its_way", "that section is one of those from its rear to its head")
head_beyond = Fact("head_beyond", "its head has gone on beyond that section")
permissive = Fact("permissive", "that section is permissive")
# Another train, or an edit of the site.
run_into = Fact("run_into", "another described train has come wholly into its rear section")
off_site = Fact("off_site", "one of its sections is no longer in the site")
# The way out of a permissive section.
way_out_clear = Fact("way_out_clear", "the way out of its occupied permissive section has cleared")
beyond_occupied = Fact("beyond_occupied", "a section further along that way is not clear")
ran_off = Fact("ran_off", "the last section of that way is an edge, and showed a train for long")
let_back = Fact("let_back", "what was in that last section had a route back in")
second_out = Fact(
    "second_out", "since it shunted out of there, another move has been signalled out"
)
several = Fact("several", "it is made of several portions")
shunting = Fact("shunting", "it is making a shunting move")
# Its own sections.
rear_clear = Fact("rear_clear", "its rear section has cleared")
shows_again = Fact("shows_again", "that section has since become occupied")
ahead_clear = Fact("ahead_clear", "a section that its head was taken to enter has cleared")
one_way = Fact("one_way", "the best of the ways that are proved all end in one section")
way_runs_off = Fact("way_runs_off", "that section is an edge, and has cleared again")
no_way = Fact("no_way", "no way is proved, or the best end in different sections")
reached_into = Fact("reached_into", "a train that was let in to it is still at the way in")
missing = Fact("missing", "its train had already vanished")
watched = Fact("watched", "its rear section was seen to clear")
head_ahead = Fact("head_ahead", "its head is still in a section further on")
outward = Fact("outward", "it came from within the site to an edge that is no platform")
turned_back = Fact("turned_back", "only occupancy with no route says that it came back in")
at_edge = Fact("at_edge", "its rear section is at the edge of the site")
overdue = Fact("overdue", "that section has been clear for longer than `patience`")
# The section that it has come into.
let_in = Fact("let_in", "it had a route into the permissive section that it has come into")
main_route = Fact("main_route", "that was a main route, so the section was proved empty")
host = Fact("host", "another described train has that section")
host_unsure = Fact("host_unsure", "that train had vanished")
stood_first = Fact("stood_first", "the section was occupied before this train came near")
done = Fact("done", "the describer has the answer")

ends = Fact("ends", "its numbers end, and the row's reason is recorded")
sheds = Fact("sheds", "the numbers that the message names end, and the rest stay")
renumbers = Fact("renumbers", "the message's numbers take the place of its own")
adds = Fact("adds", "the message's numbers join its own")
parts = Fact("parts", "the message numbers what stays behind, and its own numbers go on")
cuts = Fact("cuts", "that section and those beyond it are another train's")
sends_number = Fact("sends_number", "a portion leaves with the nearest number")
sends_portion = Fact("sends_portion", "the nearest portion leaves, with its number if it has one")
uncouples = Fact("uncouples", "what has left is no longer part of it")
returns = Fact("returns", "what occupies its rear section is taken for it")
takes_back = Fact("takes_back", "the steps into that section and beyond it are taken back")
steps = Fact("steps", "its steps along that way are proved")
waits = Fact("waits", "its numbers wait where they are for a train that has vanished")
is_drawn = Fact("is_drawn", "its numbers go to the train that reached in")
joins = Fact("joins", "its numbers go to the train that has that section")
couples = Fact("couples", "vehicles with no number become its front portion")
displaces = Fact("displaces", "any other train with that rear section is run into")

STAYS = "stays"
ENDED = "ended"
SHEDDING = "shedding"
RENUMBERED = "renumbered"
ADDED_TO = "added-to"
PARTING = "parting"
CUT_BACK = "cut-back"
DIVIDING = "dividing"
DETACHING = "detaching"
UNCOUPLING = "uncoupling"
RETURNING = "returning"
TAKEN_BACK = "taken-back"
RUNNING_OFF = "running-off"
STEPPING = "stepping"
JOINING = "joining"
COUPLING = "coupling"
ARRIVING = "arriving"
DRAWN_OUT = "drawn-out"
WAITING = "waiting"

_DOES = {
    ENDED: [ends],
    SHEDDING: [sheds],
    RENUMBERED: [renumbers],
    ADDED_TO: [adds],
    PARTING: [parts],
    CUT_BACK: [cuts],
    DIVIDING: [sends_number, uncouples],
    DETACHING: [sends_portion, uncouples],
    UNCOUPLING: [uncouples],
    RETURNING: [returns],
    TAKEN_BACK: [takes_back],
    RUNNING_OFF: [steps, ends],
    STEPPING: [steps],
    JOINING: [joins],
    COUPLING: [couples, displaces],
    ARRIVING: [displaces],
    DRAWN_OUT: [is_drawn],
    WAITING: [waits],
}
_portion_left = way_out_clear & (beyond_occupied | ran_off & ~let_back)
_gone = no_way & rear_clear

TABLE = Table(
    name="train-number",
    purpose="Decides what becomes of a described train's numbers, and why any of them ends.",
    inputs=[
        *(cancelled, described, by_step, names_some, names_all),
        *(its_berth, on_its_way, head_beyond, permissive, run_into, off_site),
        *(way_out_clear, beyond_occupied, ran_off, let_back, second_out, several, shunting),
        *(rear_clear, shows_again, ahead_clear, one_way, way_runs_off, no_way, reached_into),
        *(missing, watched, head_ahead, outward, turned_back, at_edge, overdue),
        *(let_in, main_route, host, host_unsure, stood_first, done),
    ],
    outputs=list(dict.fromkeys(output for some in _DOES.values() for output in some)),
    states=[State(STAYS), *(State(name, energises=some) for name, some in _DOES.items())],
    in_service=STAYS,
    rows=[
        Row(
            STAYS, SHEDDING, when=cancelled & names_some & ~names_all, why="a message takes it out"
        ),
        Row(STAYS, ENDED, when=cancelled, why="a message takes it out"),
        Row(
            STAYS,
            PARTING,
            when=described & permissive & head_beyond & ~shunting & ~names_all,
            why="the part that stays behind is given a number",
        ),
        Row(
            STAYS,
            ADDED_TO,
            when=described & its_berth & permissive & by_step,
            why="another number is stepped in beside it",
        ),
        Row(STAYS, RENUMBERED, when=described & its_berth, why="its train is given another number"),
        Row(STAYS, ENDED, when=described & names_all, why="it is given to another train"),
        Row(STAYS, SHEDDING, when=described & names_some, why="it is given to another train"),
        Row(STAYS, CUT_BACK, when=described & on_its_way, why="another train is ahead of it"),
        Row(STAYS, ENDED, when=run_into, why="another described train has run into its section"),
        Row(STAYS, ENDED, when=off_site, why="its section is no longer in the site"),
        Row(STAYS, DIVIDING, when=_portion_left & ~shunting, why="a portion leaves as a train"),
        Row(STAYS, DETACHING, when=_portion_left & several, why="a portion is shunted away"),
        Row(STAYS, UNCOUPLING, when=_portion_left, why="its engine leaves the coaches"),
        Row(STAYS, UNCOUPLING, when=second_out, why="what shunted out before has parted from it"),
        Row(STAYS, RETURNING, when=rear_clear & shows_again, why="its train is detected again"),
        Row(STAYS, TAKEN_BACK, when=ahead_clear & ~rear_clear, why="its train had not moved"),
        Row(STAYS, RUNNING_OFF, when=one_way & way_runs_off, why="its train has left the site"),
        Row(STAYS, STEPPING, when=one_way, why="its train has moved on"),
        Row(
            STAYS,
            DRAWN_OUT,
            when=_gone & reached_into & ~missing,
            why="another train has drawn it out",
        ),
        Row(STAYS, ENDED, when=_gone & ~watched, why="its train went while nobody could see it"),
        Row(
            STAYS,
            ENDED,
            when=_gone & ~head_ahead & (outward | turned_back),
            why="its train has left the site",
        ),
        Row(
            STAYS,
            ENDED,
            when=_gone & ~head_ahead & at_edge & overdue,
            why="it has lapsed at the edge of the site",
        ),
        Row(STAYS, WAITING, when=_gone, why="its train has vanished"),
        Row(
            STEPPING,
            JOINING,
            when=done & let_in & host & ~(host_unsure & main_route),
            why="it was let in to another train",
        ),
        Row(
            STEPPING,
            COUPLING,
            when=done & let_in & ~host & stood_first & ~main_route,
            why="it was let in to vehicles with no number",
        ),
        Row(STEPPING, ARRIVING, when=done, why="it has the section to itself"),
        *from_each(
            [name for name in _DOES if name != STEPPING], STAYS, when=done, why="it is carried out"
        ),
    ],
)
