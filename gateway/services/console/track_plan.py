"""The track diagram on a grid: sections, their joints, signals, points and crossings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from gateway.services.console.placement import Path, Places, paths_of, placed
from specs.site.station import Setting
from statemachines.wiring.station.locks import Locks


@dataclass(frozen=True)
class Post:
    """A signal or an end, at one end of a section."""

    name: str
    facing: int
    """1 for trains that run left to right, and -1 for the others."""
    side: int
    is_signal: bool


@dataclass(frozen=True)
class Cell:
    section: str
    row: int
    column: int
    posts: tuple[Post, ...] = ()
    points: tuple[str, ...] = ()
    station: str | None = None
    """The name to write above it."""


@dataclass(frozen=True)
class Joint:
    left: Cell
    right: Cell
    section: str
    """The one whose state it is drawn in."""
    needs: Setting | None
    """How points must lie for a train to cross it."""


@dataclass(frozen=True)
class Road:
    crossing: str
    column: int
    first_row: int
    last_row: int


@dataclass
class Figure:
    cells: list[Cell] = field(default_factory=list)
    roads: list[Road] = field(default_factory=list)
    joints: list[Joint] = field(default_factory=list)


def figures_of(locks: Locks) -> list[Figure]:
    site = locks.site
    paths = paths_of(site)
    pairs = list(dict.fromkeys(tuple(sorted(pair)) for path in paths for pair in pairwise(path)))
    figures = [
        _figure(locks, places, pairs, list(_posts(locks, places))) for places in placed(site, paths)
    ]
    return figures + [
        Figure(roads=[Road(name, 0, 0, 0)])
        for name, crossing in site.crossings.items()
        if not crossing.road_sections
    ]


def _figure(
    locks: Locks, places: Places, pairs: list[Path], posts: list[tuple[str, Post]]
) -> Figure:
    left, top = (min(place[n] for place in places.values()) for n in (0, 1))
    # A station's first route is usually the one into its main platform.
    names = {
        r.sections[-1]: s.name
        for s in locks.site.stations.values()
        for r in [*s.routes.values()][:1]
    }
    cells = {
        name: Cell(
            name,
            row - top,
            column - left,
            tuple(post for section, post in posts if section == name),
            tuple(points for points, sections in locks.lying_in.items() if sections[0] == name),
            names.get(name) if row == top else None,
        )
        for name, (column, row) in places.items()
    }
    rows_of: dict[tuple[str, int], list[int]] = {}
    for name, crossing in locks.site.crossings.items():
        for cell in (cells[one] for one in crossing.road_sections if one in cells):
            rows_of.setdefault((name, cell.column), []).append(cell.row)
    joined = (
        sorted((cells[a], cells[b]), key=lambda c: c.column)
        for a, b in pairs
        if a != b and {a, b} <= cells.keys()
    )
    return Figure(
        list(cells.values()),
        [Road(name, column, min(rows), max(rows)) for (name, column), rows in rows_of.items()],
        [_joint(locks, one, other) for one, other in joined],
    )


def _joint(locks: Locks, left: Cell, right: Cell) -> Joint:
    ends = {left.section, right.section}
    over = [
        {one for one in route.points if ends & set(locks.lying_in[one.points])}
        for route in locks.routes.values()
        if any(set(pair) == ends for pair in pairwise((*route.approach[-1:], *route.sections)))
    ]
    needs = min(set.intersection(*over), default=None) if over else None
    lying_in = locks.lying_in[needs.points] if needs else ()
    return Joint(left, right, right.section if right.section in lying_in else left.section, needs)


def _posts(locks: Locks, places: Places) -> Iterator[tuple[str, Post]]:
    routes = [route for route in locks.routes.values() if route.sections[0] in places]
    found: dict[str, tuple[str, Post]] = {}
    for route in routes:
        way = _facing((*route.approach, *route.sections)[-2:], places)
        found.setdefault(
            route.exit,
            (route.sections[-1], Post(route.exit, way, way, route.exit in locks.site.signals)),
        )
    for route in routes:
        way = _facing((*route.approach[-1:], *route.sections)[:2], places)
        section, side = (route.approach[-1], way) if route.approach else (route.sections[0], -way)
        found.setdefault(route.entry, (section, Post(route.entry, way, side, True)))
    yield from found.values()


def _facing(pair: Path, places: Places) -> int:
    return -1 if places[pair[-1]][0] < places[pair[0]][0] else 1
