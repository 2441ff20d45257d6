"""Reads a control table: a row for each route."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from pydantic import ValidationError

from specs.errors import InputError, Problem
from specs.files.explanations import explain
from specs.files.strict import check_name
from specs.files.table_file import read_table
from specs.files.yaml_file import MOST_PROBLEMS
from specs.site.station import MOST_ROUTES, Route

REQUIRED = ("route", "entry", "exit", "sections", "points")
LISTS = ("sections", "points", "overlap", "flank", "approach", "outer_approach", "crossings")
"""The columns that hold several parts, besides `conflicts`."""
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
_OF_THE_APPROACH = {"outer_approach": (), "always_timed": ()}
# `routes list` writes it for people. The layout, not the table, says what kind a route is.
_ONLY_SHOWN = "kind"


@dataclass(frozen=True)
class RouteTable:
    file: Path | str
    routes: dict[str, Route]
    lines: dict[str, int]
    unread: list[str]
    lists_conflicts: bool = True
    """False if it has no such column, and leaves them all to be derived."""


def read_route_table(path: Path | str) -> RouteTable:
    """Raises InputError for what cannot be run at all."""
    table = read_table(path, _COLUMNS | _OF_THE_APPROACH, REQUIRED)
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
    unread = [heading for heading in table.unread if heading != _ONLY_SHOWN]
    return RouteTable(path, routes, lines, unread, "conflicts" in table.columns)


def _respelt(routes: dict[str, Route]) -> Iterator[tuple[str, str]]:
    """Two spellings of one section would hide a conflict."""
    first: dict[tuple[str, str], str] = {}
    for name, route in routes.items():
        for kind, names in (
            ("section", (*route.outer_approach, *route.approach, *route.must_be_clear)),
            ("points", [setting.points for setting in route.settings]),
            ("signal", (route.entry, route.exit)),
        ):
            for one in names:
                if (other := first.setdefault((kind, one.casefold()), one)) != one:
                    yield name, f"{kind} {one} is spelt {other} earlier; use one spelling"
