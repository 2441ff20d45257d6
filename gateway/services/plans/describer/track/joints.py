"""How the site's sections join, as far as its routes and its crossings' tracks tell."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import inf

from specs.site.station import RouteKind
from specs.track.section_runs import runs_of
from statemachines.machines.station import route, sub_route
from statemachines.notation.facts import machine_name
from statemachines.wiring.station.locks import Locks


class Joints:
    def __init__(self, locks: Locks) -> None:
        self._locks, site = locks, locks.site
        self._beside: dict[str, set[str]] = defaultdict(set)
        self._onward: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._routes_over: dict[tuple[str, str], list[str]] = defaultdict(list)
        for name, spec in locks.routes.items():
            for rear in locks.in_rear(spec.entry):
                self._routes_over[rear, spec.sections[0]].append(machine_name(route.TABLE, name))
        self.permissive = {name for name, spec in site.sections.items() if spec.permissive}
        self._kinds: dict[tuple[str, str], dict[str, RouteKind]] = defaultdict(dict)
        for name, spec in locks.routes.items() if self.permissive else ():
            starts = ((rear, spec.sections[0]) for rear in locks.in_rear(spec.entry))
            for step in (*starts, *pairwise(spec.sections)):
                self._kinds[step][machine_name(route.TABLE, name)] = spec.kind
        for path in (way for one in self._paths() for way in (one, one[::-1])):
            for one, other in pairwise(path):
                self._beside[one].add(other)
            for one, other, third in zip(path, path[1:], path[2:], strict=False):
                self._onward[one, other].add(third)
        entries = {spec.entry for spec in locks.routes.values()}
        self.edges = {name for name in site.sections if len(self._beside[name]) < 2}
        """Where a train can run out of our sight."""
        self.edges |= {r.sections[-1] for r in locks.routes.values() if r.exit not in entries}
        self.edges -= {r.sections[-1] for r in locks.routes.values() if r.exit in site.buffers}
        longest_m = site.line.longest_train_m if site.line else inf
        self.too_short = {
            rear for rear, _ in self._routes_over if site.sections[rear].length_m <= longest_m
        }
        """A train that stands at the signal there may have its tail in the section behind."""

    def onward(self, came: str | None, name: str) -> set[str]:
        """Where a train can go from that section without reversing."""
        beside = self._beside[name]
        return beside if came is None else self._onward.get((came, name)) or beside - {came}

    def is_onward(self, came: str | None, name: str, other: str) -> bool:
        return other in self.onward(came, name)

    def kind_of_route(self, left: str, entered: str, states: Mapping[str, str]) -> RouteKind | None:
        """Of the one that is set from the one section into the other.

        It is always None on a site with no permissive section, where the kind makes no difference.
        """
        kinds = self._kinds.get((left, entered), {})
        for wanted in (route.LOCKED, route.ENTERED):
            if found := [kind for name, kind in kinds.items() if states.get(name) == wanted]:
                return "main" if "main" in found else found[0]
        return None

    def has_signal(self, left: str, entered: str) -> bool:
        return (left, entered) in self._routes_over

    def up_to_a_signal(self, came: str, name: str) -> set[str]:
        """Where a train can go on to from that section without passing a signal."""
        found, steps = set(), [(came, name)]
        while steps:
            came, name = steps.pop()
            for onward in self.onward(came, name):
                if onward not in found and not self.has_signal(name, onward):
                    found.add(onward)
                    steps.append((name, onward))
        return found

    def may_pass(self, left: str, entered: str, states: Mapping[str, str]) -> bool:
        """A route from the signal between them is locked, and nothing has entered it."""
        return any(
            states.get(r) == route.LOCKED for r in self._routes_over.get((left, entered), ())
        )

    def locked_from(self, name: str, states: Mapping[str, str]) -> set[str]:
        """The sections from which a route is locked into it."""
        locks = self._locks
        return {
            rear
            for lock in locks.on(name)
            if lock.way_out and states.get(locks.names[lock], sub_route.FREE) != sub_route.FREE
            for came in lock.way_in[:1]
            for rear in (locks.in_rear(came.removeprefix("signal/")) if "/" in came else [came])
        }

    def _paths(self) -> Iterator[tuple[str, ...]]:
        locks, firsts = self._locks, defaultdict(set)
        for spec in locks.routes.values():
            firsts[spec.entry].add(spec.sections[0])
        for spec in locks.routes.values():
            for before in (spec.approach, *((rear,) for rear in locks.in_rear(spec.entry))):
                for after in ((), *((first,) for first in firsts[spec.exit])):
                    yield (*before, *spec.sections, *after)
        yield from runs_of(locks.site)
