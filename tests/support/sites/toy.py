"""A network small enough to work out by hand: two claims on one track, the first with priority."""

from specs.site.channels import Channel
from statemachines.notation import facts
from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.network import Alarm, Command, Machine, Network
from statemachines.notation.table import Row, State, Table

asked, free = Fact("asked"), Fact("free", "the track is free")
held = Fact("held")
CLAIM = Table(
    name="claim",
    purpose="Holds the track for a time.",
    inputs=[asked, free],
    outputs=[held],
    states=[State("idle"), State("holding", energises=[held], timer="hold", restart_as="holding")],
    in_service="idle",
    if_store_damaged="holding",
    rows=[
        Row("idle", "holding", when=asked & free, why="granted"),
        Row("holding", "idle", when=elapsed, why="time is up"),
    ],
)
ASK = {name: facts.command(name, "ask") for name in ("one", "two")}
HELD = {name: facts.output(name, held) for name in ("one", "two")}
LAMP = Channel("hut", "do", 0)
BUSY = Alarm("track", "busy", "two holds the track", HELD["two"])


def network(interlocked=True):
    def claim(name, other):
        return Machine(
            name,
            CLAIM,
            {asked: ASK[name], free: ~HELD[other] if interlocked else ASK[name]},
            {"hold": 10},
        )

    return Network(
        machines=[claim("one", "two"), claim("two", "one")],
        commands=[Command("one", "ask"), Command("two", "ask")],
        coils={LAMP: HELD["one"]},
        alarms=[BUSY],
    )


def asking(*names):
    return {ASK[name].name: True for name in names}
