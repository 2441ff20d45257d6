"""Reads a control table, and finds the slips in it."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, pairwise
from pathlib import Path

from pydantic import ValidationError

from specs.checks.stations import MOST_ROUTES
from specs.errors import InputError, Problem
from specs.files.explanations import explain
from specs.files.strict import check_name
from specs.files.table_file import read_table
from specs.files.yaml_file import MOST_PROBLEMS
from specs.site.station import Route
from specs.track.route_conflicts import derived_conflicts, reason_for_conflict

REQUIRED = ("route", "entry", "exit", "sections", "points", "conflicts")
_COLUMNS = {
    "route": ("route id", "route name"),
    "entry": ("entry signal",),
    "exit": ("exit signal",),
    "sections": ("section",),
    "points": ("point",),
    "conflicts": ("conflict", "conflicting routes"),
    "overlap": ("overlaps",),
    "flank": ("flank protection",),
    "approach": ("approach sections",),
    "crossings": ("crossing", "level crossings"),
}

Pair = tuple[str, str]


@dataclass(frozen=True)
class RouteTable:
    file: Path | str
    routes: dict[str, Route]
    lines: dict[str, int]
    unread: list[str]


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


def read_route_table(path: Path | str) -> RouteTable:
    """Raises InputError for what cannot be run at all."""
    table = read_table(path, _COLUMNS, REQUIRED)
    rows = list(islice(table.rows, MOST_ROUTES + 1))
    if not 0 < len(rows) <= MOST_ROUTES:
        raise InputError.at(path, table.line, f"a table needs 1 to {MOST_ROUTES} routes")
    # A misspelt `overlap` that went unread would leave every route without one.
    problems = [
        Problem(path, table.line, f"there is no column '{heading}'; did you mean '{near[0]}'?")
        for heading in table.unread
        if (near := get_close_matches(heading.lower(), _COLUMNS, 1, cutoff=0.8))
    ]
    routes, lines = {}, dict[str, int]()
    for row in rows:
        cells = {key: unicodedata.normalize("NFKC", text) for key, text in row.cells.items()}
        name = cells.pop("route", "")
        try:
            if not name:
                raise ValueError("this row names no route; name it, or remove the row")
            if lines.setdefault(check_name(name), row.line) != row.line:
                raise ValueError(f"route {name} is already on line {lines[name]}; keep one")
            routes[name] = Route.model_validate(cells)
        except ValidationError as error:
            problems += (
                Problem(path, row.line, f"route {name}: {text}")
                for _, text in explain(Route, error)
            )
        except ValueError as error:
            problems.append(Problem(path, row.line, str(error)))
    problems += (Problem(path, lines[name], text) for name, text in _respelt(routes))
    if problems:
        raise InputError(problems[:MOST_PROBLEMS])
    return RouteTable(path, routes, lines, table.unread)


def _respelt(routes: dict[str, Route]) -> Iterator[tuple[str, str]]:
    """Two spellings of one section would hide a conflict."""
    first: dict[tuple[str, str], str] = {}
    for name, route in routes.items():
        for kind, names in (
            ("section", (*route.approach, *route.must_be_clear)),
            ("points", [setting.points for setting in route.settings]),
            ("signal", (route.entry, route.exit)),
        ):
            for one in names:
                if (other := first.setdefault((kind, one.casefold()), one)) != one:
                    yield name, f"{kind} {one} is spelt {other} earlier; use one spelling"


def review(table: RouteTable) -> Review:
    routes, place = table.routes, {name: n for n, name in enumerate(table.routes)}
    derived = derived_conflicts(routes)
    lists = {name: set(route.conflicts) & routes.keys() - {name} for name, route in routes.items()}

    def pairs(partners: dict[str, set[str]]) -> list[Pair]:
        found = {(a, b) if place[a] < place[b] else (b, a) for a in routes for b in partners[a]}
        return sorted(found, key=lambda pair: (place[pair[0]], place[pair[1]]))

    needed = pairs(derived)
    missing = [(a, b) for a, b in needed if b not in lists[a] and a not in lists[b]]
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
