"""Puts each part of a layout on a grid of its own."""

from collections.abc import Iterator, Mapping

from gateway.services.console.drawing.cells import Cell, cells_of
from gateway.services.console.drawing.columns import give_columns
from gateway.services.console.drawing.rows import give_rows
from specs.track.graph import Graph


def grids_of(graph: Graph, roads: Mapping[str, str]) -> list[list[Cell]]:
    """`roads` gives the crossing in each section, for those that the layout does not place."""
    cells = cells_of(graph)
    drawn = {cell.crossing for cell in cells}
    bare = {cell.section: cell for cell in cells if cell.plain and not cell.signals}
    for section, road in roads.items():
        if road not in drawn and section in bare:
            bare[section].crossing = road
    grids: list[list[Cell]] = []
    for parts in _sharing_roads(list(_parts(cells))):
        grids.append(grid := [cell for part in parts for cell in part])
        give_columns(grid)
        below = 0
        for part in parts:
            give_rows(part)
            shift = below - min(cell.row for cell in part)
            for cell in part:
                cell.row += shift
            below = (max(cell.row for cell in part) | 1) + 1
    _choose_labels(cells)
    return grids


def _choose_labels(cells: list[Cell]) -> None:
    """One for each section, where there is most room."""
    named = set()
    rails = (cell for cell in cells if cell.section and not cell.is_end)
    for cell in sorted(rails, key=lambda c: (c.floats, not c.platform, not c.plain, len(c.links))):
        cell.labelled = cell.section not in named
        named.add(cell.section)


def _parts(cells: list[Cell]) -> Iterator[list[Cell]]:
    seen: set[Cell] = set()
    place = {cell: n for n, cell in enumerate(cells)}
    for first in (cell for cell in cells if cell not in seen):
        seen.add(first)
        part = [first]
        for cell in part:
            new = {other for other, _ in cell.links.values()} - seen
            seen |= new
            part += new
        yield sorted(part, key=place.__getitem__)


def _sharing_roads(parts: list[list[Cell]]) -> list[list[list[Cell]]]:
    """The two lines of a double track are drawn together if a road crosses both."""
    groups: list[list[list[Cell]]] = []
    group_of: dict[str, list[list[Cell]]] = {}
    for part in parts:
        roads = [cell.crossing for cell in part if cell.crossing]
        group = next((group_of[road] for road in roads if road in group_of), [])
        if not group:
            groups.append(group)
        group.append(part)
        group_of |= dict.fromkeys(roads, group)
    return groups
