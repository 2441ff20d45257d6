"""What the template draws: a sheet for each band, with everything in its place."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, groupby

from gateway.services.console.drawing.bands import bands_of
from gateway.services.console.drawing.cells import Cell
from gateway.services.console.drawing.grid import grids_of
from gateway.services.console.drawing.strokes import Frame, Point, Stroke, strokes_of
from gateway.services.console.track_plan import Cell as LoneCell
from gateway.services.console.track_plan import Figure, Road
from specs.site import Site
from specs.site.layout.entries import WORKED
from specs.track.graph import Graph

LETTERS = 16
"""A longer name is cut short."""
ROAD_ABOVE, ROAD_BELOW = 100, 116
LINE = 24
"""The height of a label, which is the least that a finger can hit."""


@dataclass(frozen=True)
class Spot:
    cell: Cell
    x: float
    y: float
    half: float
    centre: Point
    """Where its tracks meet."""
    labels: dict[str, int]
    """How far below the track its `section` and `points` are written."""

    @property
    def aside(self) -> int:
        """The half that its labels take, clear of the track that crosses it. 0 is the middle."""
        if not _crossed(self.cell):
            return 0
        way = max(self.labels.values(), default=1)
        rises = {
            p[0]: far.row - self.cell.row for p, (far, _) in self.cell.links.items() if not p[1]
        }
        return min((1, -1), key=lambda side: rises[side] * way)


@dataclass
class Sheet:
    width: int
    height: int
    spots: list[Spot]
    strokes: list[Stroke]
    roads: list[tuple[str, float, float, float]]
    """Each crossing, with the place of its first track and the depth to its last."""
    stations: list[tuple[str, float]]
    numbers: list[tuple[int, float, float]] = field(default_factory=list)
    """They match the tracks of one band to those of the next."""


def sheets_of(site: Site, wrapped: bool = True) -> list[Sheet]:
    if site.layout is None:
        return []
    grids = grids_of(Graph(site.layout))
    roads = {s: name for name, crossing in site.crossings.items() for s in crossing.road_sections}
    drawn = {cell.crossing for grid in grids for cell in grid}
    for cell in (cell for grid in grids for cell in grid if cell.labelled and cell.plain):
        if (road := roads.get(cell.section or "")) not in drawn:
            cell.crossing = road
    names = _station_names(site, [cell for grid in grids for cell in grid])
    return [sheet for grid in grids for sheet in _sheets(grid, names, wrapped)]


def left_over(site: Site, sheets: list[Sheet]) -> list[Figure]:
    """Sections and crossings that the layout does not mention."""
    cells = [spot.cell for sheet in sheets for spot in sheet.spots]
    sections, crossings = {c.section for c in cells}, {c.crossing for c in cells}
    lone = [Figure([LoneCell(name, 0, 0)]) for name in site.sections if name not in sections]
    roads = (Road(name, 1, 0, 0) for name in site.crossings if name not in crossings)
    return lone + [Figure(roads=[road], columns=3) for road in roads]


def _station_names(site: Site, cells: list[Cell]) -> dict[Cell, str]:
    """Each stands over a platform, or else over the middle of its points."""
    members = defaultdict(list)
    for cell in cells:
        members[cell.station or next(iter(site.stations), "")].append(cell)
    names = {}
    for key, own in members.items():
        best = [c for c in own if c.platform] or [c for c in own if len(c.links) > 2] or own
        if key in site.stations and (name := site.stations[key].name or own[0].station):
            names[sorted(best, key=lambda cell: cell.column)[len(best) // 2]] = name
    return names


def _sheets(grid: list[Cell], names: dict[Cell, str], wrapped: bool) -> Iterator[Sheet]:
    columns: list[list[Cell]] = [[] for _ in range(1 + max(cell.column for cell in grid))]
    for cell in grid:
        columns[cell.column].append(cell)
    widths = [max(map(_width, column), default=40) for column in columns]
    counter = count(1)
    numbers: dict[int, int] = {}
    for band in bands_of(grid, widths) if wrapped else [range(len(widths))]:
        cells = [cell for column in band for cell in columns[column]]
        leaving = [
            sorted(
                (cell if cell.level(port) else other).row
                for cell in columns[column]
                for port, (other, _) in cell.links.items()
                if port[0] == side
            )
            for column, side in ((band[0], -1), (band[-1], 1))
        ]
        frame = _frame(cells, {n: widths[n] for n in band}, {*leaving[0], *leaving[1]}, names)
        sheet = _sheet(cells, frame, names)
        sheet.numbers += ((n, 0, frame.levels[row]) for row, n in numbers.items())
        # A lone track that runs on along the top of the next band needs no number.
        plainly = leaving[1] == [min(cell.row for cell in grid)]
        numbers = {row: next(counter) for row in leaving[1] if not plainly}
        sheet.numbers += ((n, sheet.width, frame.levels[row]) for row, n in numbers.items())
        yield sheet


def _width(cell: Cell) -> int:
    def text(name: str | None) -> int:
        return 8 * min(len(name or ""), LETTERS)

    if cell.is_end:
        return max(44, 24 + text(cell.fitting.name if cell.fitting else None))
    posts = [
        max(72, 32 + text(one.name)) + 22 * one.has_subsidiary for one in cell.signals.values()
    ]
    platform = 24 + text(cell.platform) if cell.platform else 0
    width = max(
        40,
        110 * bool(cell.fitting or cell.crossing),
        max(110, 64 + text(cell.section)) * cell.labelled,
        52 + text(cell.fitting.machine) + text(cell.tag) if cell.fitting else 0,
        platform + max(posts, default=0),
    )
    return width * (1 + _crossed(cell))


def _crossed(cell: Cell) -> bool:
    return len(cell.links) == 4 and not cell.floats


def _labels(cell: Cell) -> dict[str, int]:
    """They keep to the side that no branch and no signal takes."""
    wanted = ["points"] * bool(cell.fitting and cell.fitting.kind in WORKED)
    wanted += ["section"] * cell.labelled
    rises = [other.row - cell.row for port, (other, _) in cell.links.items() if not port[1]]
    if cell.floats:
        return dict(zip(wanted, (-34, 34), strict=False))
    way = -1 if rises and min(rises) >= 0 else 1
    first = 20 + LINE * (-1 in cell.signals or bool(cell.platform and way < 0))
    return {name: way * (first + LINE * n) for n, name in enumerate(wanted)}


def _frame(
    cells: list[Cell], widths: dict[int, int], rows: set[int], names: dict[Cell, str]
) -> Frame:
    edges, x = {}, 0
    for column, width in widths.items():
        edges[column], x = (x, x + width), x + width
    above = dict.fromkeys(sorted(rows | {cell.row for cell in cells}), 34)
    below = dict(above)
    for cell in cells:
        if cell.floats:
            above[cell.row] = below[cell.row] = 16
    for cell in (cell for cell in cells if not cell.floats):
        reach = [0, *_labels(cell).values()]
        above[cell.row] = max(above[cell.row], 14 - min(reach))
        below[cell.row] = max(below[cell.row], 14 + max(reach))
    for road in _roads(cells):
        top, last = road[0], road[-1]
        rows_there = [cell.row for cell in cells if cell.column == top.column]
        above[top.row] = max(above[top.row], ROAD_ABOVE)
        if max(rows_there) > last.row:
            below[last.row] = max(below[last.row], ROAD_BELOW)
    first = min(above)
    if any(cell in names for cell in cells) and above[first] < ROAD_ABOVE:
        above[first] += LINE
    levels, floors, y = {}, {}, 0
    for row in above:
        levels[row] = y + above[row]
        floors[row] = y = levels[row] + below[row]
    return Frame(edges, levels, floors)


def _roads(cells: list[Cell]) -> Iterator[list[Cell]]:
    """A road is broken where a track that it does not cross lies between two that it does."""
    in_order = sorted(cells, key=lambda cell: (cell.column, cell.row))
    for (_, crossing), road in groupby(in_order, lambda cell: (cell.column, cell.crossing)):
        if crossing:
            yield list(road)


def _sheet(cells: list[Cell], frame: Frame, names: dict[Cell, str]) -> Sheet:
    spots = {}
    for cell in cells:
        left, right = frame.edges[cell.column]
        middle, half, y = (left + right) / 2, (right - left) / 2, frame.levels[cell.row]
        spots[cell] = Spot(cell, middle, y, half, frame.centre(cell), _labels(cell))
    roads = [(spots[road[0]], spots[road[-1]]) for road in _roads(cells)]
    return Sheet(
        max(right for _, right in frame.edges.values()),
        max((*frame.floors.values(), *(int(last.y) + ROAD_BELOW for _, last in roads))),
        list(spots.values()),
        [stroke for cell in cells for stroke in strokes_of(cell, frame)],
        [(top.cell.crossing or "", top.x, top.y, last.y - top.y) for top, last in roads],
        [(names[cell], spots[cell].x) for cell in cells if cell in names],
    )
