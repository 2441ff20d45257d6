"""Control's status in the railway's words. It only describes; the machines have decided."""

import time
from datetime import UTC, datetime
from functools import lru_cache
from typing import Literal, NamedTuple

from gateway.base.http.message import Message
from gateway.base.status.health import Condition, health_of
from gateway.base.status.interlocking import (
    Aspect,
    InterlockingView,
    Subsidiary,
    aspects_shown,
    interlocking_view,
    subsidiaries_shown,
)
from gateway.base.status.working import WorkingView, authorities_in, working_view
from gateway.control.socket.protocol import Status
from specs.site import Site
from specs.site.channels import Channel, ContactPair
from specs.site.crossing import Crossing
from statemachines.machines.emergency import relay_chain
from statemachines.machines.inputs import contact_pair, counter_doubt, counter_sweep, section
from statemachines.machines.level_crossing import crossing as road
from statemachines.machines.level_crossing import override, road_watch
from statemachines.machines.station import presence
from statemachines.notation.facts import machine_name
from statemachines.wiring.inputs import pair_name
from statemachines.wiring.station.locks import Locks

Occupancy = Literal["clear", "occupied", "unknown"]
Relay = Literal["up", "down", "unknown"]

_OCCUPANCY: dict[str | None, Occupancy] = {
    section.CLEAR: "clear",
    section.OCCUPIED: "occupied",
    section.CLEARING: "occupied",
}
_AT_REST = {m.TABLE.name: m.TABLE.in_service for m in (presence, counter_doubt, counter_sweep)}
_BY_CONTACT: dict[bool | None, Occupancy] = {True: "clear", False: "occupied", None: "unknown"}
_RELAY: dict[bool | None, Relay] = {True: "up", False: "down", None: "unknown"}
_PAIR: dict[str | None, bool] = {contact_pair.ONE: True, contact_pair.ZERO: False}


class CrossingView(Message):
    """A part that the crossing does not have is null."""

    road: str | None = None
    """The state of its `crossing` machine."""
    lights: Literal["off", "amber", "red", "unknown"] | None = None
    """As driven."""
    barriers: Literal["up", "down", "between", "unknown"] | None = None
    """As their contacts prove."""
    held: bool | None = None
    """Closed for maintenance by command."""
    chain: str | None = None
    """The state of its `relay-chain` machine."""
    pbr: Relay | None = None
    """As driven."""
    erpr: Relay | None = None
    """As its contacts read."""
    escalation: Literal["on", "off", "unknown"] | None = None
    """For a road vehicle that is too fast."""


class AlarmView(Message):
    subject: str
    name: str
    text: str
    since: datetime
    acknowledged_by: str | None


class LinkView(Message):
    up: bool
    fault: str | None
    polls: int
    failures: int
    round_trip_ms: float | None


class StandingView(Message):
    """A reminder, possession or authority that is in force."""

    counter: str
    subject: str
    number: int
    """What its counter then read; 0 if it was not counted."""
    reason: str
    who: str
    since: datetime


class Overview(Message):
    time: datetime
    control: Condition
    """Unless this is `ok`, everything in the field is `unknown` and no machine is listed."""
    sections: dict[str, Occupancy]
    crossings: dict[str, CrossingView]
    interlocking: InterlockingView
    working: WorkingView
    machines: dict[str, str]
    links: dict[str, LinkView]
    alarms: list[AlarmView]
    counters: dict[str, int]
    """How many times each kind of counted command has taken effect."""
    standing: list[StandingView]


class Signalling(NamedTuple):
    """The part of an overview that says where a train may pass. It is far quicker to make."""

    signals: dict[str, Aspect]
    subsidiaries: dict[str, Subsidiary]
    authorities: dict[str, str]


def overview_of(locks: Locks, status: Status | None) -> Overview:
    site, control = locks.site, health_of(status).status
    seen = _Seen(status)
    return Overview(
        time=datetime.fromtimestamp(time.time(), UTC),
        control=control,
        sections=_sections(site, seen),
        crossings={name: _crossing(name, spec, seen) for name, spec in site.crossings.items()},
        interlocking=interlocking_view(locks, seen.states, seen.coil),
        working=working_view(site, seen.states, seen.input),
        machines=seen.states,
        links={
            name: LinkView(
                up=link.fault is None,
                fault=link.fault,
                polls=link.polls,
                failures=link.failures,
                round_trip_ms=link.round_trip_s and round(link.round_trip_s * 1000, 1),
            )
            for name, link in seen.links.items()
        },
        alarms=[
            AlarmView(
                subject=alarm.subject,
                name=alarm.name,
                text=alarm.text,
                since=datetime.fromtimestamp(alarm.since_utc_s, UTC),
                acknowledged_by=alarm.acknowledged_by,
            )
            for alarm in (status.alarms if status else ())
        ],
        counters=status.counters if status else {},
        standing=[
            StandingView(
                counter=one.counter,
                subject=one.subject,
                number=one.number,
                reason=one.reason,
                who=one.who,
                since=datetime.fromtimestamp(one.since_utc_s, UTC),
            )
            for one in (status.standing if status and control == "ok" else ())
        ],
    )


def occupancy_of(site: Site, status: Status | None) -> dict[str, Occupancy]:
    return _sections(site, _Seen(status))


def signalling_of(site: Site, status: Status | None) -> Signalling:
    states, coil = (seen := _Seen(status)).states, seen.coil
    return Signalling(
        aspects_shown(site, states, coil),
        subsidiaries_shown(site, coil),
        authorities_in(site, states),
    )


def crossing_of(site: Site, name: str, status: Status | None) -> CrossingView:
    return _crossing(name, site.crossings[name], _Seen(status))


class _Seen:
    def __init__(self, status: Status | None) -> None:
        status = status if health_of(status).status == "ok" else None
        self.states = status.states if status else {}
        self.links = status.links if status else {}
        self._inputs = status.inputs if status else {}
        self._coils = status.coils if status else {}

    def input(self, source: Channel | ContactPair) -> bool | None:
        if isinstance(source, Channel):
            return self._inputs.get(str(source))
        return _PAIR.get(self.states.get(pair_name(source)))

    def coil(self, channel: Channel) -> bool | None:
        """Across a lost link, what we would drive is no evidence of anything."""
        link = self.links.get(channel.panel)
        return self._coils.get(str(channel)) if link and link.fault is None else None


def _sections(site: Site, seen: _Seen) -> dict[str, Occupancy]:
    """Clear only if its contact says so, and every machine that watches it agrees.

    So one whose train has vanished is unknown.
    """
    views = {name: {_BY_CONTACT[seen.input(s.clear)]} for name, s in site.sections.items()}
    for machine, table, name in _watchers(tuple(seen.states)):
        if table == section.TABLE.name:
            views[name].add(_OCCUPANCY.get(seen.states[machine], "unknown"))
        elif seen.states[machine] != _AT_REST[table]:
            views[name].add("unknown")
    order: tuple[Occupancy, ...] = ("occupied", "unknown", "clear")
    return {name: min(found, key=order.index) for name, found in views.items()}


@lru_cache(maxsize=2)
def _watchers(machines: tuple[str, ...]) -> list[tuple[str, str, str]]:
    """Those that watch a section, each with its table and that section."""
    named = ((machine, *machine.split("/")) for machine in machines)
    tables = {section.TABLE.name, *_AT_REST}
    return [(machine, table, place[-1]) for machine, table, *place in named if table in tables]


def _crossing(name: str, spec: Crossing, seen: _Seen) -> CrossingView:
    view = CrossingView()
    if warning := spec.warning:
        view.road = seen.states.get(machine_name(road.TABLE, name), "unknown")
        hold = seen.states.get(machine_name(override.TABLE, name))
        view.held = hold in override.TABLE.latches
        silent, amber = seen.coil(warning.silence), warning.amber and seen.coil(warning.amber)
        view.lights = (
            "unknown" if silent is None else "off" if silent else "amber" if amber else "red"
        )
    if spec.road:
        state = seen.states.get(machine_name(road_watch.TABLE, name))
        view.escalation = "unknown" if not state else "off" if state == road_watch.CALM else "on"
    if spec.barriers:
        sets = spec.barriers.sets
        readings = [(seen.input(one.up), seen.input(one.down)) for one in sets]
        if any(None in pair or all(pair) for pair in readings):
            view.barriers = "unknown"
        elif all(up for up, _ in readings):
            view.barriers = "up"
        else:
            view.barriers = "down" if all(down for _, down in readings) else "between"
    if chain := spec.obstruction:
        view.chain = seen.states.get(machine_name(relay_chain.TABLE, name), "unknown")
        view.pbr = _RELAY[seen.coil(chain.pbr)]
        front = seen.input(chain.erpr)
        agrees = chain.erpr_back is None or seen.input(chain.erpr_back) is (not front)
        view.erpr = _RELAY[front if agrees else None]
    return view
