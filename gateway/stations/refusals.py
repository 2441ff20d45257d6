"""Says why the interlocking did not do as it was asked. It only explains; the tables decide."""

from collections.abc import Iterable, Iterator

from specs.station import OPPOSITE, Lie, Setting
from statemachines.guards import Fact
from statemachines.machines import points, route, signal, sub_route
from statemachines.network import Command
from statemachines.runner import Move, Runner
from statemachines.signals import link_up
from statemachines.wiring import station_signals as named
from statemachines.wiring.aspects import crossing_protected, dark
from statemachines.wiring.locks import Lock, Locks

MOST_REASONS = 3


class Refusals:
    def __init__(self, locks: Locks, runner: Runner) -> None:
        self._locks, self._site, self._runner = locks, locks.site, runner
        self._station_of = locks.site.route_stations

    def verdict(self, command: Command, moves: Iterable[Move]) -> tuple[bool, str]:
        """Call it after the step. It is accepted if it acted, or if things are already so."""
        kind, _, name = command.subject.partition("/")
        moved = [move.row.target for move in moves if move.machine == command.subject]
        if kind == "route" and route.REFUSED in moved:
            return False, self.of_route(name)
        if kind == "route":
            return self._route_verdict(name, command.verb, bool(moved))
        if kind == "points" and command.verb in OPPOSITE and not moved:
            lie: Lie = "normal" if command.verb == "normal" else "reverse"
            if self._state(points.TABLE.name, name) not in (lie, f"to-{lie}"):
                keys = (k for n, k in self._station_of.items() if name in self._points_of(n))
                return False, _joined([*self._in_local(keys), *self._of_points(Setting(name, lie))])
        return True, ""

    def of_route(self, name: str) -> str:
        """Why it cannot be set now."""
        locks, spec = self._locks, self._locks.routes[name]
        reasons = [f"signal {spec.entry} is blocked"] * self._on(
            named.blocked("signal", spec.entry)
        )
        for setting in spec.settings:
            if self._holders(locks.holding(setting.opposite)) or not self._on(named.lying(setting)):
                reasons += list(self._of_points(setting))[:1]
        holders: dict[str, str] = {}
        for place, some in locks.in_the_way(name):
            if holder := self._holders(some):
                where = (
                    f"section {place} is locked" if place in self._site.sections else "it is held"
                )
                holders.setdefault(holder, f"{where} by {holder}")
        return _joined([*reasons, *holders.values(), *self._of_sections(spec.must_be_clear)])

    def is_local(self, name: str) -> bool:
        return self._on(named.local(self._station_of[name]))

    def _route_verdict(self, name: str, verb: str, moved: bool) -> tuple[bool, str]:
        state = self._state(route.TABLE.name, name)
        if verb == "set" and self.is_local(name):
            return False, _joined(self._in_local([self._station_of[name]]))
        if verb == "set" and state == route.LOCKED:
            return True, self._why_at_stop(name)
        if state == route.APPROACH_LOCKED and verb == "cancel":
            return True, "it stays locked for the approach release, as a train may be approaching"
        if moved or (verb, state) in (("cancel", route.FREE), ("release", route.RELEASING)):
            return True, ""
        if verb == "release":
            return (
                False,
                "no train has entered it; cancel it instead"
                if state != route.FREE
                else "it is not set",
            )
        if state == route.APPROACH_LOCKED:
            return False, "it is approach locked, and its points do not lie right"
        return (
            False,
            "a train has, or may have, entered it; its passage or emergency release frees it",
        )

    def _why_at_stop(self, name: str) -> str:
        locks, spec = self._locks, self._locks.routes[name]
        if self._state(signal.TABLE.name, spec.entry) in signal.OFF:
            return ""
        reasons = [
            f"signal {one} is dark"
            for one in (spec.entry, spec.exit)
            if dark(locks, one).holds(self._runner.values)
        ]
        reasons += ["it is blocked"] * self._on(named.blocked("signal", spec.entry))
        reasons += [
            f"points {s.points} are not detected"
            for s in spec.settings
            if not self._on(named.lying(s))
        ]
        reasons += [
            f"{self._site.crossings[one].name or one} is not proved closed and free of emergency"
            for one in locks.crossings_of(name)
            if not crossing_protected(locks, one).holds(self._runner.values)
        ]
        reasons += self._of_sections(spec.must_be_clear)
        return f"{spec.entry} stays at stop while {_joined(reasons, 'its panel is lost')}"

    def _of_points(self, setting: Setting) -> Iterator[str]:
        name, spec = setting.points, self._site.points[setting.points]
        if holder := self._holders(self._locks.holding(setting.opposite)):
            yield f"points {name} are locked by {holder}"
        elif holder := self._holders(self._locks.holding(setting), sub_route.locked):
            yield f"points {name} are not detected, and are locked by {holder}"
        if self._on(named.blocked("points", name)):
            yield f"points {name} are blocked"
        yield from self._of_sections(self._locks.lying_in[name])
        if self._state(points.TABLE.name, name) in (points.TO_NORMAL, points.TO_REVERSE):
            yield f"points {name} are moving"
        if not all(self._on(link_up(spec.drive(lie).panel)) for lie in OPPOSITE):
            yield f"the panel of points {name} is lost"

    def _of_sections(self, sections: Iterable[str]) -> Iterator[str]:
        restarted = False
        for name in sections:
            if self._on(named.blocked("section", name)):
                yield f"section {name} is blocked"
            if not self._on(named.clear(name)):
                seen = self._on(named.occupied(name))
                yield f"section {name} is {'occupied' if seen else 'not proved clear'}"
            restarted |= self._on(named.restart_locked(name))
        if restarted:
            yield "the track stays locked after a start, until the restart release has run"

    def _in_local(self, keys: Iterable[str]) -> Iterator[str]:
        for key in dict.fromkeys(keys):
            if self._on(named.local(key)):
                yield f"{self._site.stations[key].name or key} is in local control"

    def _holders(self, some: Iterable[Lock], how: Fact = sub_route.held) -> str | None:
        locks = self._locks
        held = [lock for lock in some if self._on(locks.output(lock, how))]
        users = dict.fromkeys(name for lock in held for name in locks.users[lock])
        for fact in (route.whole, route.active):
            if found := [name for name in users if self._on(named.of_route(name, fact))]:
                return f"route {' or '.join(found[:MOST_REASONS])}"
        return "an ended route, until its track is clear" if held else None

    def _points_of(self, name: str) -> set[str]:
        return {setting.points for setting in self._locks.routes[name].settings}

    def _state(self, table: str, name: str) -> str:
        return self._runner.state(f"{table}/{name}")

    def _on(self, fact: Fact) -> bool:
        return self._runner.values[fact.name]


def _joined(reasons: Iterable[str], otherwise: str = "a conflicting request came first") -> str:
    return "; ".join(list(dict.fromkeys(reasons))[:MOST_REASONS]) or otherwise
