"""Finds the slips in a control table: conflicts that are left out, and rows that cannot be."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from specs.checks.layout.rows import (
    Slip,
    conflict_slips,
    conflicts_required,
    judge,
    unlisted_conflicts,
)
from specs.errors import Problem
from specs.formats.control_tables.reader import RouteTable
from specs.site import Site
from specs.site.station import Route
from specs.track.derived.site import derivation_for
from specs.track.route_conflicts import derived_conflicts, reason_for_conflict

Pair = tuple[str, str]


@dataclass(frozen=True)
class Review:
    conflicts: int
    """How many pairs must conflict."""
    missing: list[Pair]
    """Those of them that neither row lists."""
    one_sided: list[Pair]
    """The first lists the second, which does not list it."""
    listed_only: list[Pair]
    """Nothing in the table explains these. They are enforced, and are no slip."""
    slips: list[Problem]


def review(table: RouteTable) -> Review:
    routes, place = table.routes, {name: n for n, name in enumerate(table.routes)}
    derived = derived_conflicts(routes)
    lists = {name: set(route.conflicts) & routes.keys() - {name} for name, route in routes.items()}

    def pairs(partners: dict[str, set[str]]) -> list[Pair]:
        found = {(a, b) if place[a] < place[b] else (b, a) for a in routes for b in partners[a]}
        return sorted(found, key=lambda pair: (place[pair[0]], place[pair[1]]))

    needed = pairs(derived)
    missing = [(a, b) for a, b in needed if b not in lists[a] and a not in lists[b]]
    missing = missing if table.lists_conflicts else []
    one_sided = [
        (a, b) if b in lists[a] else (b, a)
        for a, b in pairs(lists)
        if (b in lists[a]) != (a in lists[b])
    ]
    slips = [
        (
            a,
            f"{a} and {b} conflict, as {reason_for_conflict(routes[a], routes[b])}, "
            "but neither lists the other",
        )
        for a, b in missing
    ]
    slips += [(b, f"{a} lists {b} as a conflict, but {b} does not list {a}") for a, b in one_sided]
    slips += _other_slips(routes)
    problems = [Problem(table.file, table.lines[name], text) for name, text in slips]
    listed_only = pairs({name: lists[name] - derived[name] for name in routes})
    return Review(
        len(needed), missing, one_sided, listed_only, sorted(problems, key=lambda p: p.line or 0)
    )


@dataclass(frozen=True)
class Judgement:
    missing: list[Pair]
    """Pairs that conflict on the track, and that neither row lists."""
    slips: list[Slip]


def against_the_track(table: RouteTable, site: Site) -> Judgement:
    routes, derivation = table.routes, derivation_for(site)
    place = {name: n for n, name in enumerate(routes)}
    right = conflicts_required(derivation, routes) if table.lists_conflicts else {}
    unlisted = unlisted_conflicts(routes, right)
    slips = [*judge(derivation, routes), *conflict_slips(right, unlisted)]
    slips += (
        (name, f"lists {other} as a conflict, and there is no such route")
        for name, route in routes.items()
        for other in route.conflicts
        if other not in routes
    )
    pairs = ((a, b) for a, others in unlisted.items() for b in others if place[a] < place[b])
    return Judgement(
        [(a, b) for a, b in pairs if a not in routes[b].conflicts],
        sorted(slips, key=lambda slip: place[slip[0]]),
    )


def _other_slips(routes: dict[str, Route]) -> Iterator[tuple[str, str]]:
    twins: dict[object, str] = {}
    for name, route in routes.items():
        for other in route.conflicts:
            if other == name:
                yield name, f"{name} lists itself as a conflict"
            elif other not in routes:
                yield name, f"{name} lists {other} as a conflict, and there is no such route"
        for section in (a for a, b in pairwise(route.sections) if a == b):
            yield name, f"{name} names {section} twice running"
        for section in sorted(set(route.overlap_sections) & set(route.sections)):
            yield name, f"{name} has {section} both in the route and in its overlap"
        if route.sections[0] in route.approach:
            yield name, f"{name} has {route.sections[0]} both before and after its entry signal"
        twin = twins.setdefault((route.entry, route.sections), name)
        if opposed := [s.points for s in route.points if s.opposite in routes[twin].points]:
            yield (
                name,
                f"{name} takes the sections of {twin}, but with points {opposed[0]} the other way",
            )
        elif twin != name and route == routes[twin].model_copy(
            update={"conflicts": route.conflicts}
        ):
            yield name, f"{name} is the same route as {twin}"
