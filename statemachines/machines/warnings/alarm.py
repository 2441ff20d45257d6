"""One alarm on the signaller's desk, in the states of ISA-18.2."""

from statemachines.notation.guards import Fact
from statemachines.notation.table import Row, State, Table, from_each

cause = Fact("cause", "its cause stands")
blind = Fact("blind", "its cause cannot be seen just now, so it may stand still")
explained = Fact("explained", "another alarm, such as a lost panel's, accounts for it")
critical = Fact("critical", "it has the highest priority")
acknowledge = Fact("acknowledge", "an operator acknowledges it")
shelve = Fact("shelve", "an operator shelves it, for a reason and a time")
unshelve = Fact("unshelve", "that time is up, or an operator ends it")
remove = Fact("remove", "an admin takes it out of service")
restore = Fact("restore", "an admin returns it to service")

unseen = Fact("unseen", "alarm: it flashes and sounds")
active = Fact("active", "it is shown as standing")
shelved = Fact("shelved", "it is listed as shelved")
suppressed = Fact("suppressed", "it is listed under the alarm that accounts for it")
removed = Fact("removed", "it is listed as out of service")

NORMAL = "normal"
UNACKNOWLEDGED = "unacknowledged"
ACKNOWLEDGED = "acknowledged"
RETURNED = "returned"
SHELVED = "shelved"
SUPPRESSED = "suppressed"
OUT_OF_SERVICE = "out-of-service"

SHOWN = [UNACKNOWLEDGED, ACKNOWLEDGED, RETURNED]
gone = ~cause & ~blind

TABLE = Table(
    name="alarm",
    purpose="Keeps an alarm before the signaller until it has been seen and its cause has gone.",
    inputs=[cause, blind, explained, critical, acknowledge, shelve, unshelve, remove, restore],
    outputs=[unseen, active, shelved, suppressed, removed],
    states=[
        State(NORMAL),
        State(UNACKNOWLEDGED, energises=[unseen, active], restart_as=UNACKNOWLEDGED),
        State(ACKNOWLEDGED, energises=[active], restart_as=ACKNOWLEDGED),
        State(RETURNED, energises=[unseen], restart_as=RETURNED),
        State(SHELVED, energises=[shelved], restart_as=SHELVED),
        State(SUPPRESSED, energises=[suppressed], restart_as=SUPPRESSED),
        State(OUT_OF_SERVICE, energises=[removed], restart_as=OUT_OF_SERVICE),
    ],
    in_service=NORMAL,
    rows=[
        *from_each(
            [NORMAL, *SHOWN, SHELVED, SUPPRESSED],
            OUT_OF_SERVICE,
            when=remove & ~critical,
            why="it is taken out of service",
        ),
        *from_each(SHOWN, SHELVED, when=shelve & ~critical, why="it is shelved"),
        #
        Row(NORMAL, SUPPRESSED, when=cause & explained & ~critical, why="it is a consequence"),
        *from_each([NORMAL, RETURNED], UNACKNOWLEDGED, when=cause, why="its cause has arisen"),
        Row(UNACKNOWLEDGED, ACKNOWLEDGED, when=acknowledge, why="it is acknowledged"),
        Row(UNACKNOWLEDGED, RETURNED, when=gone, why="its cause has gone unacknowledged"),
        Row(ACKNOWLEDGED, NORMAL, when=gone, why="its cause has gone"),
        Row(RETURNED, NORMAL, when=acknowledge, why="it is acknowledged"),
        #
        Row(SUPPRESSED, NORMAL, when=~cause, why="its cause has gone"),
        Row(SUPPRESSED, ACKNOWLEDGED, when=acknowledge, why="it is acknowledged"),
        Row(SUPPRESSED, UNACKNOWLEDGED, when=~explained | critical, why="it stands by itself"),
        Row(SHELVED, UNACKNOWLEDGED, when=(unshelve | critical) & cause, why="it stands still"),
        Row(SHELVED, NORMAL, when=unshelve | critical, why="its shelving has ended"),
        Row(OUT_OF_SERVICE, UNACKNOWLEDGED, when=(restore | critical) & cause, why="it stands"),
        Row(OUT_OF_SERVICE, NORMAL, when=restore | critical, why="it is back in service"),
    ],
)
