"""Divides a site's routes into locks: one for each way through a section, and each overlap."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from specs.control_table import all_conflicts, derived_conflicts, safe_reading, sections_of
from specs.site import Site
from specs.station import Route, Setting
from statemachines.guards import Fact
from statemachines.machines import overlap, sub_route
from statemachines.signals import machine_name, output
from statemachines.table import Table

Joint = tuple[str, str, int]
"""From, to, and how often the route has gone that way before. A signal is `signal/NAME`."""


@dataclass(frozen=True)
class Lock:
    sections: tuple[str, ...]
    way_in: Joint
    way_out: Joint | None
    """None for an overlap."""
    settings: frozenset[Setting] = frozenset()
    crossings: frozenset[str] = frozenset()
    beyond: str | None = None
    """The signal whose overlap this is, or in whose overlap a route from that signal runs here."""
    stands_for: str | None = None
    """A route with a conflict that only the table's list gives."""

    @property
    def table(self) -> Table:
        return sub_route.TABLE if self.way_out else overlap.TABLE


class Locks:
    def __init__(self, site: Site) -> None:
        self.site, self.routes = site, site.routes
        self.lying_in = {
            name: points.sections or safe_reading(self.routes, name)
            for name, points in site.points.items()
        }
        lain_in = (section for sections in self.lying_in.values() for section in sections)
        self.sections = tuple(dict.fromkeys((*sections_of(self.routes), *lain_in)))
        self.conflicts = all_conflicts(self.routes)
        derived = derived_conflicts(self.routes)
        self.listed_only = {name: self.conflicts[name] - derived[name] for name in self.routes}
        self._overlapped = {(r.exit, s) for r in self.routes.values() for s in r.overlap_sections}
        self.along = {name: tuple(self._along(name, route)) for name, route in self.routes.items()}
        """By route, the locks of its sections in running order."""
        self.of = {name: (*self.along[name], *_overlap(r)) for name, r in self.routes.items()}
        self.users: dict[Lock, list[str]] = defaultdict(list)
        for name, locks in self.of.items():
            for lock in locks:
                self.users[lock].append(name)
        self._index: dict[object, list[Lock]] = defaultdict(list)
        for lock in self.users:
            keys = [*lock.sections, *lock.settings, *(("crossing", c) for c in lock.crossings)]
            keys += [("in", lock.way_in), ("out", lock.way_out)] if lock.way_out else []
            for key in dict.fromkeys(keys):
                self._index[key].append(lock)

    def on(self, section: str) -> list[Lock]:
        return self._index[section]

    def holding(self, setting: Setting) -> list[Lock]:
        return self._index[setting]

    def calling(self, crossing: str) -> list[Lock]:
        return self._index["crossing", crossing]

    def behind(self, lock: Lock) -> list[Lock]:
        return self._index["out", lock.way_in]

    def ahead(self, lock: Lock) -> list[Lock]:
        """None at the end of a route."""
        return self._index["in", lock.way_out]

    def ways_on(self, last: Lock) -> list[str]:
        """Where a train may go from the end of a route. None if it leaves what we can see."""
        routes = [self.routes[name] for name in self.users[last]]
        onward = [r.sections[0] for r in self.routes.values() if r.entry == routes[0].exit]
        onward += [section for route in routes for section in route.overlap_sections[:1]]
        behind = {(*route.approach, *route.sections)[-2:][0] for route in routes} - {*last.sections}
        back = [r.sections[0] for r in self.routes.values() if r.sections[0] in behind]
        return list(dict.fromkeys([*onward, *back])) if onward else []

    def in_the_way(self, route: str) -> Iterator[tuple[str, tuple[Lock, ...]]]:
        """By section or signal, the locks that must be free for it to be set. Points come apart."""
        for lock in self.of[route]:
            for section in lock.sections:
                yield section, tuple(other for other in self.on(section) if _clash(lock, other))
        for other in sorted(self.listed_only[route]):
            yield other, self.along[other][-1:]
        entry = self.routes[route].entry
        yield entry, self._starting_at[entry]

    def in_rear(self, signal: str) -> set[str]:
        """The sections in which a train stands at that signal."""
        return self._in_rear[signal]

    def crossings_of(self, route: str) -> list[str]:
        return sorted({crossing for lock in self.along[route] for crossing in lock.crossings})

    def guarding(self, crossing: str) -> list[str]:
        """The sections whose locks may have held it closed before a restart."""
        return list(dict.fromkeys(lock.sections[0] for lock in self.calling(crossing)))

    def output(self, lock: Lock, fact: Fact) -> Fact:
        return output(self.names[lock], fact)

    @cached_property
    def names(self) -> dict[Lock, str]:
        names, seen = {}, Counter[str]()
        for lock in self.users:
            ends = (lock.way_in[0], lock.way_out[1]) if lock.way_out else (lock.way_in[0],)
            way = ">".join(end.removeprefix("signal/") for end in ends)
            name = machine_name(
                lock.table, lock.sections[0] if lock.way_out else lock.beyond or "", way
            )
            seen[name] += 1
            names[lock] = name if seen[name] == 1 else f"{name}/{seen[name]}"
        return names

    @cached_property
    def _in_rear(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = defaultdict(set)
        for route in self.routes.values():
            found[route.entry].update(route.approach[-1:])
            found[route.exit].add(route.sections[-1])
        return found

    @cached_property
    def _starting_at(self) -> dict[str, tuple[Lock, ...]]:
        found: dict[str, dict[Lock, None]] = defaultdict(dict)
        for name, route in self.routes.items():
            found[route.entry][self.along[name][0]] = None
        return {signal: tuple(locks) for signal, locks in found.items()}

    def _along(self, name: str, route: Route) -> Iterator[Lock]:
        sections, last = route.sections, len(route.sections) - 1
        steps = list(pairwise((f"signal/{route.entry}", *sections, f"signal/{route.exit}")))
        joints = [(*step, steps[:n].count(step)) for n, step in enumerate(steps)]
        islands = {c: {t.island for t in spec.tracks} for c, spec in self.site.crossings.items()}
        # A crossing that cannot be placed is held by the last lock, which outlasts the others.
        unplaced = {c for c in route.crossings if not islands[c] & set(sections)}
        flank = {one for one in route.flank if isinstance(one, Setting)}
        for n, section in enumerate(sections):
            settings = {one for one in route.points if section in self.lying_in[one.points]}
            crossings = {c for c in islands if section in islands[c]}
            yield Lock(
                (section,),
                joints[n],
                joints[n + 1],
                # A train that stands in the last section no longer needs its flank protected.
                frozenset(settings | flank if n == max(0, last - 1) else settings),
                frozenset(crossings | unplaced if n == last else crossings),
                route.entry if (route.entry, section) in self._overlapped else None,
                name if n == last and self.listed_only[name] else None,
            )


def _overlap(route: Route) -> Iterator[Lock]:
    if route.overlap:
        settings = frozenset(one for one in route.overlap if isinstance(one, Setting))
        way_in = route.sections[-1], f"signal/{route.exit}", 0
        yield Lock(route.overlap_sections, way_in, None, settings, beyond=route.exit)


def _clash(one: Lock, other: Lock) -> bool:
    """For two that share a section."""
    return one.table is other.table or one.beyond != other.beyond
