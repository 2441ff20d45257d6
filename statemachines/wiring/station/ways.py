"""Where a train can go from each section, as far as the routes tell."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

from specs.site import Site
from specs.site.station import Route

End = Literal["open", "unstated"]


class Ways:
    def __init__(self, site: Site) -> None:
        self._site, self._routes = site, site.routes.values()
        self._in_rear: dict[str, set[str]] = defaultdict(set)
        self._starting_in: dict[str, list[Route]] = defaultdict(list)
        for route in self._routes:
            self._in_rear[route.entry].update(route.approach[-1:])
            self._in_rear[route.exit].add(route.sections[-1])
            self._starting_in[route.sections[0]].append(route)
        self._berths = set[str]().union(*self._in_rear.values())
        self._beside: dict[str, dict[str, None]] = defaultdict(dict)
        self._behind: dict[str, dict[str, None]] = defaultdict(dict)
        self._exits: dict[str, set[str]] = defaultdict(set)
        for route in self._routes:
            self._exits[route.sections[-1]].add(route.exit)
            for one, other in self._joints(route):
                if one != other:
                    self._beside[one][other] = self._beside[other][one] = None
        for route in self._routes:
            for n, section in enumerate(route.sections):
                self._behind[section].update(dict.fromkeys(self.run_to(route, n)))
                self._behind[section].update(dict.fromkeys(self._run_back_to(route, n)))
        self.entrances = list(dict.fromkeys(self._entrances()))
        """Where trains come up to a signal with no route: the sections before it and beyond it."""
        self._routed = {name for route in self._routes for name in route.sections}

    def in_rear(self, signal: str) -> set[str]:
        """The sections in which a train stands at that signal."""
        return self._in_rear[signal]

    def beside(self, section: str) -> list[str]:
        return list(self._beside[section])

    def behind(self, section: str) -> list[str]:
        """The sections from which a train can reach it without passing a signal."""
        return [name for name in self._behind[section] if name != section]

    def run_to(self, route: Route, place: int) -> Iterator[str]:
        """Backwards from that place in a route, as far as the last signal that it passes."""
        return self._run(route, route.sections, place)

    def is_routed(self, section: str) -> bool:
        return section in self._routed

    def end_at(self, section: str) -> End | None:
        """None unless a train may be able to leave our sight from there."""
        exits = self._exits[section]
        if exits.intersection(self._site.open_ends) or self.is_apart(section):
            return "open"
        at_the_edge = not self.is_routed(section) and len(self._beside[section]) == 1
        return "unstated" if at_the_edge or exits.intersection(self._site.ends) else None

    def is_apart(self, section: str) -> bool:
        """It is only a flank, or where points lie, so no train in it can be followed."""
        return not self.is_routed(section) and not self._beside[section]

    def _joints(self, route: Route) -> Iterator[tuple[str, str]]:
        yield from pairwise((*route.approach, *route.sections, *route.overlap_sections))
        yield from ((rear, route.sections[0]) for rear in sorted(self._in_rear[route.entry]))

    def _entrances(self) -> Iterator[tuple[str, str]]:
        exits = {route.exit for route in self._routes}
        for route in (route for route in self._routes if route.entry not in exits):
            yield from ((berth, route.sections[0]) for berth in route.approach[-1:])

    def _run_back_to(self, route: Route, place: int) -> Iterator[str]:
        """A train with no route may be going either way, unless it is where trains stand."""
        run = self._run(route, route.sections[::-1], len(route.sections) - 1 - place)
        return (name for name in run if name not in self._berths)

    def _run(self, route: Route, sections: tuple[str, ...], place: int) -> Iterator[str]:
        for n in range(place, 0, -1):
            if self._signal_before(route, sections, n):
                return
            yield sections[n - 1]

    def _signal_before(self, route: Route, sections: tuple[str, ...], place: int) -> bool:
        """Some tables have long routes that pass other routes' signals."""
        for other in self._starting_in[sections[place]]:
            alike = other.sections[:2] == sections[place : place + 2] and not any(
                setting.opposite in route.points for setting in other.points
            )
            rear = self._in_rear[other.entry]
            if sections[place - 1] in rear if rear else alike:
                return True
        return False
