"""Wires the routes of every station, their locks and the points. They step in that order."""

from collections.abc import Iterable
from functools import cache

from specs.station import OPPOSITE, Route, Setting, Station
from statemachines.guards import ALWAYS, NEVER, Fact, Guard, all_of, any_of
from statemachines.machines import (
    block,
    overlap,
    points,
    restart_lock,
    route,
    section,
    station_control,
    sub_route,
)
from statemachines.network import Machine
from statemachines.signals import command, was
from statemachines.wiring import station_signals as named
from statemachines.wiring.inputs import pressed, read
from statemachines.wiring.locks import Lock, Locks
from statemachines.wiring.loom import Loom, links_up
from statemachines.wiring.station_signals import Blockable, clear, of_route, subject


def requested(key: str, name: str, spec: Route) -> Guard:
    by_panel = any_of(pressed(source) for source in (spec.button, spec.lever) if source)
    local = named.local(key)
    return command(subject("route", name), "set") & ~local | by_panel & local


def calls_closed(locks: Locks, crossing: str) -> Guard:
    """A route holds the crossing, or may have done before a restart."""
    holding = (locks.output(lock, sub_route.held) for lock in locks.calling(crossing))
    return any_of((*holding, *map(named.restart_locked, locks.guarding(crossing))))


class RouteWiring:
    def __init__(self, loom: Loom, locks: Locks) -> None:
        self._loom, self._locks, self._site = loom, locks, loom.site
        self._timings = loom.site.interlocking
        # Many routes ask the same thing, and the prover compiles a shared guard once.
        self._none_held = cache(lambda some: ~self._any(some, sub_route.held))
        self._free_to_move = cache(self._unlocked_and_unblocked)

    def wire(self) -> None:
        site = self._site
        for name in self._locks.sections:
            self._add_section(name)
        for name in site.points:
            self._add_block("points", name)
        for name in site.signals:
            self._add_block("signal", name)
        earlier: dict[str, Guard] = {}
        for key, station in site.stations.items():
            self._add_control(key, station)
            for name, spec in station.routes.items():
                earlier[name] = self._add_route(key, name, spec, earlier)[route.setting]
        for lock in sorted(self._locks.users, key=lambda lock: lock.table is overlap.TABLE):
            self._add_lock(lock)
        for name in site.points:
            self._add_points(name)

    def _add_section(self, name: str) -> None:
        loom, reading = self._loom, read(self._site.sections[name].clear)
        inputs = {section.reads_clear: reading.one, section.reads_occupied: reading.zero}
        loom.add(section.TABLE, (name,), inputs, clear_confirm=self._timings.clear_confirm_s)
        inputs = {restart_lock.readable: reading.known, restart_lock.clear: clear(name)}
        loom.add(
            restart_lock.TABLE, (name,), inputs, restart_release=self._timings.restart_release_s
        )
        self._add_block("section", name)
        if ways := [lock for lock in self._locks.on(name) if lock.way_out]:
            loom.alarm(
                subject("section", name),
                "out-of-order",
                self._any(ways, sub_route.out_of_order),
                "the section cleared, but the train was not seen to move on; the route stays "
                "locked, so find the train before an emergency release",
            )

    def _add_block(self, kind: Blockable, name: str) -> None:
        verbs = block.block, block.unblock
        inputs = {verb: self._loom.command(subject(kind, name), verb.name) for verb in verbs}
        self._loom.add(block.TABLE, (kind, name), inputs)

    def _add_control(self, key: str, station: Station) -> None:
        asks: Iterable[Guard] = read(station.key).one, read(station.key).settled_zero
        if not station.key:
            asks = (
                self._loom.command(subject("station", key), verb) for verb in ("local", "central")
            )
        self._loom.add(
            station_control.TABLE,
            (key,),
            dict(zip(station_control.TABLE.inputs, asks, strict=True)),
        )

    def _add_route(self, key: str, name: str, spec: Route, earlier: dict[str, Guard]) -> Machine:
        loom, locks, who = self._loom, self._locks, subject("route", name)
        loom.command(who, "set")
        button, lever = self._site.signals[spec.entry].cancel, read(spec.lever)
        by_panel = (pressed(button) if button else NEVER) | lever.zero & was(lever.one)
        # Locks step after routes, so they do not yet show what this very step has granted.
        granted = any_of(setting for n, setting in earlier.items() if n in locks.conflicts[name])
        free = [self._none_held(some) for _, some in locks.in_the_way(name)]
        free += (~named.restart_locked(s) for s in spec.must_be_clear)
        return loom.add(
            route.TABLE,
            (name,),
            {
                route.requested: requested(key, name, spec),
                route.cancel: loom.command(who, "cancel") | by_panel & named.local(key),
                route.release: loom.command(who, "release"),
                route.unlocked: all_of((*free, ~granted)),
                route.track_clear: all_of(map(clear, spec.must_be_clear)),
                route.points_free: all_of(map(self._available, spec.settings)),
                route.unblocked: ~named.blocked("signal", spec.entry)
                & all_of(~named.blocked("section", s) for s in spec.must_be_clear),
                route.points_set: all_of(map(named.lying, spec.settings)),
                route.first_clear: clear(spec.sections[0]),
                route.approach_clear: all_of(map(clear, spec.approach)) if spec.approach else NEVER,
                route.passed: ~locks.output(locks.along[name][-1], sub_route.held),
            },
            approach_release=spec.approach_release_s or self._timings.approach_release_s,
            emergency_release=self._timings.emergency_release_s,
        )

    def _add_lock(self, lock: Lock) -> None:
        locks, users = self._locks, self._locks.users[lock]

        def any_user(fact: Fact) -> Guard:
            return any_of(of_route(name, fact) for name in users)

        all_clear, timers_s = all_of(map(clear, lock.sections)), {}
        inputs = {
            sub_route.reserved: any_user(route.setting),
            sub_route.given_up: any_user(route.cancelled) | ~any_user(route.active),
            sub_route.clear: all_clear,
        }
        if lock.way_out:
            # Neighbours are read as the last step left them, so their order does not matter.
            behind = locks.behind(lock)
            behind_held = was(self._any(behind, sub_route.held))
            inputs |= {
                sub_route.occupied: named.occupied(lock.sections[0]),
                sub_route.came_in: was(self._any(behind, sub_route.entered)) if behind else ALWAYS,
                sub_route.still_behind: behind_held & ~clear(lock.way_in[0]) if behind else NEVER,
                sub_route.behind_free: ~behind_held,
                sub_route.went_on: self._went_on(lock),
            }
        else:
            berths = dict.fromkeys(locks.along[name][-1] for name in users)
            inputs[overlap.arrived] = self._any(berths, sub_route.entered)
            timers_s["overlap_release"] = self._timings.overlap_release_s
        self._loom.add(lock.table, locks.names[lock].split("/")[1:], inputs, **timers_s)

    def _went_on(self, lock: Lock) -> Guard:
        if ahead := self._locks.ahead(lock):
            return was(self._any(ahead, sub_route.entered))
        ways_on = self._locks.ways_on(lock)
        return any_of(map(named.occupied, ways_on)) if ways_on else ALWAYS

    def _add_points(self, name: str) -> None:
        loom, locks, spec = self._loom, self._locks, self._site.points[name]
        who, inputs = subject("points", name), dict[Fact, Guard]()
        stations = (k for k, s in self._site.stations.items() if _sets(s, name))
        central = all_of(~named.local(key) for key in stations)
        facts = (points.call_normal, points.at_normal), (points.call_reverse, points.at_reverse)
        for lie, (call, at) in zip(OPPOSITE, facts, strict=True):
            setting = Setting(name, lie)
            callers = (
                of_route(n, route.calls) for n, r in locks.routes.items() if setting in r.settings
            )
            called = any_of(callers) | loom.command(who, lie) & central
            inputs[call] = called & self._none_held(tuple(locks.holding(setting.opposite)))
            inputs[at] = (
                read(spec.detection(lie)).one & read(spec.detection(OPPOSITE[lie])).settled_zero
            )
        inputs |= {
            points.free: self._free_to_move(name),
            points.clear: all_of(map(clear, locks.lying_in[name])),
            points.drivable: links_up((spec.drive_normal, spec.drive_reverse)),
        }
        machine = loom.add(
            points.TABLE, (name,), inputs, points_travel=self._timings.points_travel_s
        )
        loom.drive(spec.drive_normal, machine[points.drive_normal])
        loom.drive(spec.drive_reverse, machine[points.drive_reverse])
        readable = read(spec.normal).known & read(spec.reverse).known
        text = "their detection is lost or double, so no signal clears over them"
        loom.alarm(who, "undetected", machine[points.undetected] & readable, text)
        text = "they did not get there in time, and the drive is cut; call them again"
        loom.alarm(who, "failed", machine[points.failed], text)

    def _available(self, setting: Setting) -> Guard:
        name, spec = setting.points, self._site.points[setting.points]
        under_way = any_of(
            named.of_points(name, f) for f in (points.drive_normal, points.drive_reverse)
        )
        movable = self._free_to_move(name) & all_of(map(clear, self._locks.lying_in[name]))
        movable &= ~under_way & links_up((spec.drive_normal, spec.drive_reverse))
        opposed = tuple(self._locks.holding(setting.opposite))
        return self._none_held(opposed) & (named.lying(setting) | movable)

    def _unlocked_and_unblocked(self, name: str) -> Guard:
        holders = (lock for lie in OPPOSITE for lock in self._locks.holding(Setting(name, lie)))
        sections = self._locks.lying_in[name]
        return ~any_of(
            (
                self._any(holders, sub_route.locked),
                named.blocked("points", name),
                *(named.blocked("section", s) for s in sections),
                *map(named.restart_locked, sections),
            )
        )

    def _any(self, some: Iterable[Lock], fact: Fact) -> Guard:
        return any_of(self._locks.output(lock, fact) for lock in some)


def _sets(station: Station, name: str) -> bool:
    return any(one.points == name for spec in station.routes.values() for one in spec.settings)
