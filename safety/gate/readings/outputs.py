"""The names of what a station's machines give out, and of what takes its commands."""

from typing import Literal

from specs.site import Site
from specs.site.station import Setting
from statemachines.machines.inputs import section
from statemachines.machines.station import (
    block,
    inbound,
    lamp,
    points,
    presence,
    restart_lock,
    route,
    station_control,
)
from statemachines.notation.facts import machine_name, output
from statemachines.notation.guards import NEVER, Fact, Guard

Blockable = Literal["section", "points", "signal"]


def subject(kind: Blockable | Literal["route", "station"], name: str) -> str:
    return f"{kind}/{name}"


def of_route(name: str, fact: Fact) -> Fact:
    return output(machine_name(route.TABLE, name), fact)


def of_points(name: str, fact: Fact) -> Fact:
    return output(machine_name(points.TABLE, name), fact)


def of_presence(name: str, fact: Fact) -> Fact:
    return output(machine_name(presence.TABLE, name), fact)


def lying(setting: Setting) -> Fact:
    lies = {"normal": points.normal, "reverse": points.reverse}
    return of_points(setting.points, lies[setting.lie])


def came_in(berth: str, first: str) -> Fact:
    return output(machine_name(inbound.TABLE, first, berth), inbound.came_in)


def clear(name: str) -> Fact:
    return output(machine_name(section.TABLE, name), section.clear)


def occupied(name: str) -> Fact:
    return output(machine_name(section.TABLE, name), section.occupied)


def empty(name: str) -> Guard:
    return clear(name) & ~of_presence(name, presence.held)


def restart_locked(name: str, fact: Fact = restart_lock.locked) -> Fact:
    return output(machine_name(restart_lock.TABLE, name), fact)


def blocked(kind: Blockable, name: str) -> Fact:
    return output(machine_name(block.TABLE, kind, name), block.blocked)


def local(station: str) -> Fact:
    return output(machine_name(station_control.TABLE, station), station_control.local)


def central(station: str) -> Fact:
    return output(machine_name(station_control.TABLE, station), station_control.central)


def dark(site: Site, name: str) -> Guard:
    """Never, for an end or a signal whose lamp is not proved."""
    proved = name in site.signals and site.signals[name].lamp
    return output(machine_name(lamp.TABLE, name), lamp.dark) if proved else NEVER
