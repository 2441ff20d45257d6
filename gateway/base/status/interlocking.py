"""The interlocking's states in the railway's words, for screens."""

from collections.abc import Callable, Mapping
from typing import Literal

from pydantic import Field

from gateway.base.http.message import Message
from gateway.base.status.working import authorities_in
from specs.site import Site
from specs.site.channels import Channel
from specs.site.signals import Signal
from statemachines.machines.station import (
    block,
    lamp,
    lock_ahead,
    points,
    restart_lock,
    route,
    sub_route,
)
from statemachines.wiring.station import held_ahead
from statemachines.wiring.station.locks import Lock, Locks

Aspect = Literal["red", "yellow", "green", "dark", "unknown"]
Lying = Literal["normal", "reverse", "moving", "failed", "unknown"]
Subsidiary = Literal["proceed", "unlit", "unknown"]
Coil = Callable[[Channel], bool | None]

_SUBSIDIARY: dict[bool | None, Subsidiary] = {True: "proceed", False: "unlit", None: "unknown"}
_DISTANT: dict[bool | None, Aspect] = {True: "green", False: "yellow", None: "unknown"}
_LYING: dict[str | None, Lying] = {
    points.NORMAL: "normal",
    points.REVERSE: "reverse",
    points.TO_NORMAL: "moving",
    points.TO_REVERSE: "moving",
    points.FAILED: "failed",
}


class PointsView(Message):
    lie: Lying
    locked: bool


class InterlockingView(Message):
    stations: dict[str, Literal["local", "central", "unknown"]]
    routes: dict[str, str]
    """The state of each that is not free."""
    locked: dict[str, Literal["route", "overlap", "restart"]]
    """Each section that is locked, and by what. An authority, and track ahead of a train, count as
    a route."""
    points: dict[str, PointsView]
    signals: dict[str, Aspect]
    """As driven, unless the lamp proves it dark."""
    blocks: list[str]
    """Those that are being enforced, such as `points/21`."""
    # A centre may hear a box of an earlier release, so each newer key has a default.
    subsidiaries: dict[str, Subsidiary] = Field(default_factory=dict)
    """The call-on or shunt aspect of each main signal that has one, as driven."""
    distants: dict[str, Aspect] = Field(default_factory=dict)
    """Those that the gateway works, as driven."""
    double_yellow: list[str] = Field(default_factory=list)
    """Of the signals that are given as yellow, those that show two."""


def interlocking_view(locks: Locks, states: Mapping[str, str], coil: Coil) -> InterlockingView:
    site = locks.site
    held = {
        lock
        for lock, name in locks.names.items()
        if states.get(name, sub_route.FREE) != sub_route.FREE
    }

    def holds_ahead(machine: str) -> bool:
        return states.get(machine, lock_ahead.FREE) != lock_ahead.FREE

    held |= {k for k, m in held_ahead.of_overlaps(locks, locks.overlaps).items() if holds_ahead(m)}
    held |= {lock for name in authorities_in(site, states) for lock in locks.along[name]}
    ahead = [s for s, m in held_ahead.of_sections(locks, locks.sections).items() if holds_ahead(m)]
    restarted = (
        s
        for s in locks.sections
        if states.get(f"{restart_lock.TABLE.name}/{s}", restart_lock.FREE) != restart_lock.FREE
    )
    locked = dict.fromkeys(restarted, "restart")
    immovable = {*locked, *ahead}
    for kind in ("overlap", "route"):
        locked |= {s: kind for lock in held if _kind(lock) == kind for s in lock.sections}
    # After a start every section is unknown for a while, and so may hold a train.
    locked |= {s: "route" for s in ahead if locked.get(s) != "restart"}
    fixed = {setting.points for lock in held for setting in lock.settings}
    prefix = f"{block.TABLE.name}/"
    return InterlockingView.model_validate(
        {
            "stations": {
                key: states.get(f"station-control/{key}", "unknown") for key in site.stations
            },
            "routes": {
                name: state
                for name in locks.routes
                if (state := states.get(f"{route.TABLE.name}/{name}", route.FREE)) != route.FREE
            },
            "locked": locked,
            "points": {
                name: PointsView(
                    lie=_LYING.get(states.get(f"{points.TABLE.name}/{name}"), "unknown"),
                    locked=name in fixed or not immovable.isdisjoint(locks.lying_in[name]),
                )
                for name in site.points
            },
            "signals": aspects_shown(site, states, coil),
            "subsidiaries": subsidiaries_shown(site, coil),
            "distants": {name: _DISTANT[coil(spec.clear)] for name, spec in site.distants.items()},
            "double_yellow": [
                name
                for name in site.signals
                if states.get(f"fourth-aspect/{name}") == "double-yellow"
            ],
            "blocks": [
                n.removeprefix(prefix)
                for n, s in states.items()
                if n.startswith(prefix) and s == block.BLOCKED
            ],
        }
    )


def aspects_shown(site: Site, states: Mapping[str, str], coil: Coil) -> dict[str, Aspect]:
    return {
        name: _aspect(spec, states.get(f"{lamp.TABLE.name}/{name}"), coil)
        for name, spec in site.signals.items()
    }


def subsidiaries_shown(site: Site, coil: Coil) -> dict[str, Subsidiary]:
    fitted = ((name, spec.subsidiary) for name, spec in site.signals.items())
    return {name: _SUBSIDIARY[coil(channel)] for name, channel in fitted if channel}


def _kind(lock: Lock) -> str:
    return "route" if lock.way_out else "overlap"


def _aspect(spec: Signal, lamp_state: str | None, coil: Coil) -> Aspect:
    if (off := coil(spec.proceed)) is None:
        return "unknown"
    if lamp_state == lamp.DARK:
        return "dark"
    if not off:
        return "red"
    return "green" if spec.green is None or coil(spec.green) else "yellow"
