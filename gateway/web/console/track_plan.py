"""Lays a site out on a grid: a row for each run of track, and a column for each section."""

from dataclasses import dataclass, field

from specs.runs import Run, runs_of
from specs.site import Site


@dataclass(frozen=True)
class Cell:
    section: str
    row: int
    column: int


@dataclass(frozen=True)
class Road:
    crossing: str
    column: int
    first_row: int
    last_row: int


@dataclass
class Figure:
    """Runs that share a crossing, side by side."""

    cells: list[Cell] = field(default_factory=list)
    roads: list[Road] = field(default_factory=list)
    rows: int = 1
    columns: int = 1


def figures_of(site: Site) -> list[Figure]:
    islands: dict[str, list[str]] = {}
    for name, crossing in site.crossings.items():
        for track in crossing.tracks:
            islands.setdefault(track.island, []).append(name)
    waiting, figures = runs_of(site), []
    placed = {name for run in waiting for name in run}
    while waiting:
        figures.append(_figure(_aligned(waiting, islands), islands))
    figures += [
        Figure(roads=[Road(name, 1, 0, 0)], columns=3)
        for name, crossing in site.crossings.items()
        if not crossing.tracks
    ]
    # Nothing says what these adjoin, so none is drawn touching another.
    figures += [Figure([Cell(name, 0, 0)]) for name in site.sections if name not in placed]
    return figures


def _aligned(waiting: list[Run], islands: dict[str, list[str]]) -> list[tuple[Run, int]]:
    """Takes a run and all that share a crossing with it. Each comes with its first column."""
    group: list[tuple[Run, int]] = []
    column_of: dict[str, int] = {}
    found: tuple[Run, int] | None = (waiting[0], 0)
    while found:
        run, start = found
        waiting.remove(run)
        group.append(found)
        column_of |= {c: start + n for n, name in enumerate(run) for c in islands.get(name, ())}
        sharing = (
            (other, column_of[crossing] - n)
            for other in waiting
            for n, name in enumerate(other)
            for crossing in islands.get(name, ())
            if crossing in column_of
        )
        found = next(sharing, None)
    return group


def _figure(group: list[tuple[Run, int]], islands: dict[str, list[str]]) -> Figure:
    left = min(start for _, start in group)
    cells = [
        Cell(name, row, start - left + n)
        for row, (run, start) in enumerate(group)
        for n, name in enumerate(run)
    ]
    rows_of: dict[tuple[str, int], list[int]] = {}
    for cell in cells:
        for crossing in islands.get(cell.section, ()):
            rows_of.setdefault((crossing, cell.column), []).append(cell.row)
    roads = [Road(name, column, rows[0], rows[-1]) for (name, column), rows in rows_of.items()]
    return Figure(cells, roads, len(group), 1 + max(cell.column for cell in cells))
