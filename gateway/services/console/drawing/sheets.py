"""Draws each piece of a layout on a canvas of its own."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from gateway.services.console.drawing import labels
from gateway.services.console.drawing.canvas import BERTH, RISE, Box, Canvas, Symbol, short
from gateway.services.console.drawing.cells import Cell
from gateway.services.console.drawing.grid import grids_of
from gateway.services.console.drawing.shapes import Shape, platform_width, shape_of
from gateway.services.console.drawing.spacing import space_out
from gateway.services.console.drawing.strokes import strokes_of
from specs.site import Site
from specs.site.layout.entries import WORKED, Kind
from specs.track.graph import Graph


def sheets_of(site: Site) -> list[Canvas]:
    if site.layout is None:
        return []
    roads = {s: name for name, crossing in site.crossings.items() for s in crossing.road_sections}
    grids = grids_of(Graph(site.layout), roads)
    stations = _stations(site, [cell for grid in grids for cell in grid])
    return [_sheet(site, grid, stations) for grid in grids]


def _stations(site: Site, cells: list[Cell]) -> dict[Cell, str]:
    """Each is named over a platform, or else over the middle of its points."""
    members = defaultdict(list)
    for cell in cells:
        members[cell.station or next(iter(site.stations), "")].append(cell)
    names = {}
    for key, own in members.items():
        best = [c for c in own if c.platform] or [c for c in own if len(c.links) > 2] or own
        if key in site.stations and (name := site.stations[key].name or own[0].station):
            names[sorted(best, key=lambda cell: cell.column)[len(best) // 2]] = name
    return names


def _sheet(site: Site, grid: list[Cell], stations: dict[Cell, str]) -> Canvas:
    sides = _platform_sides(grid)
    shapes = {cell: shape_of(cell, site, sides.get(cell, -1)) for cell in grid}
    roads = list(_roads(grid))
    for road in roads:
        _make_way(site, [shapes[cell] for cell in road])
    space_out(shapes)
    canvas, loose = Canvas(), list[Symbol]()
    for stroke in strokes_of(shapes):
        canvas.lay(stroke)
    for symbol in list(_bridges(canvas, shapes)):
        canvas.put(symbol)
    for shape in sorted(shapes.values(), key=lambda shape: shape.cell.floats):
        loose += _furnish(canvas, shape)
    for road in roads:
        top, last = shapes[road[0]], shapes[road[-1]]
        loose += labels.lay_road(canvas, site, road[0].crossing or "", top.left, top.y, last.y)
    for cell in (cell for cell in grid if cell in stations):
        x = (shapes[cell].left + shapes[cell].right) / 2
        top_y = min(s.y for s in shapes.values() if s.left - 150 < x < s.right + 150)
        loose.append(labels.place_name("station", "", stations[cell], x, top_y - RISE - 4))
    for symbol in loose:
        canvas.fit(symbol)
    return canvas


def _platform_sides(grid: list[Cell]) -> dict[Cell, int]:
    """A platform lies away from the nearest other track."""
    lying = defaultdict(set)
    for cell in grid:
        for column in range(cell.column, max((c.column for c in cell.beside(1)), default=0) + 1):
            lying[column].add(cell.row)
    return {
        cell: 1 if {cell.row - 2, cell.row + 2} & lying[cell.column] == {cell.row - 2} else -1
        for cell in grid
        if cell.platform
    }


def _roads(cells: list[Cell]) -> Iterator[list[Cell]]:
    """A road is broken where a track that it does not cross lies between two that it does."""
    in_order = sorted(cells, key=lambda cell: (cell.column, cell.row))
    for (_, crossing), road in groupby(in_order, lambda cell: (cell.column, cell.crossing)):
        if crossing:
            yield list(road)


def _make_way(site: Site, road: list[Shape]) -> None:
    """For a road between its tracks, and for its labels beside the next tracks out."""
    top, last = road[0], road[-1]
    name = labels.road_name(site, top.cell.crossing or "", 0, 0).box
    top.keep(2 * top.cell.row - 3, name.left, name.right)
    if (spec := site.crossings.get(top.cell.crossing or "")) and spec.obstruction:
        last.keep(2 * last.cell.row + 3, -labels.LIGHTS, labels.LIGHTS)
    for above, below in pairwise(road):
        for lane in range(2 * above.cell.row + 2, 2 * below.cell.row - 1):
            above.keep(lane, -labels.ROAD, labels.ROAD)


def _bridges(canvas: Canvas, shapes: dict[Cell, Shape]) -> Iterator[Symbol]:
    """Where a diagonal passes a track that it does not meet."""
    level = defaultdict(list)
    for one, other in (pair for stroke in canvas.strokes for pair in pairwise(stroke.points)):
        if one[1] == other[1]:
            level[one[1]].append(sorted((one[0], other[0])))
    arms = (shape.arm(port) for shape in shapes.values() for port in shape.arms)
    for (x1, y1), (x2, y2) in (pair for arm in arms for pair in pairwise(arm)):
        for y in (y for y in level if min(y1, y2) < y < max(y1, y2)):
            x = x1 + (x2 - x1) * (y - y1) / (y2 - y1)
            if any(left - 3 <= x <= right + 3 for left, right in level[y]):
                way = 1 if (x2 - x1) * (y2 - y1) > 0 else -1
                yield Symbol("bridge", "", Box.around(x, y, 20, 16), way)


def _furnish(canvas: Canvas, shape: Shape) -> Iterator[Symbol]:
    """Puts what has a fixed place, and gives the labels, which are still to be fitted."""
    cell, piece, x, y = shape.cell, shape.cell.fitting, shape.left, shape.y
    for post in shape.posts:
        canvas.stand(post, shape.right if post.way > 0 else shape.left, y)
    if cell.letter:
        canvas.put(Symbol("onward", cell.letter, Box.around(x, y, 20, 20), text=cell.letter))
    elif piece and cell.is_end:
        canvas.put(labels.end(piece.name, piece.kind, x, y, -next(iter(cell.links))[0]))
    elif piece and piece.kind in WORKED:
        along, side = shape.points_at
        if piece.kind is Kind.DERAILER:
            way = 1 if cell.beside(1)[0].fitting and not cell.beside(1)[0].is_end else -1
            canvas.put(Symbol("trap", piece.name, Box.around(x, y - side * 10, 24, 20), way, -side))
        label = labels.points_label(piece.machine, cell.tag, x + along, y, side)
        yield label if piece.entry.is_detected_points else replace(label, name="")
    if cell.platform:
        yield from _platform(canvas, shape, cell.platform)
    if cell.labelled and cell.section:
        along, side = shape.label_at
        if cell.floats:
            yield labels.section_label(cell.section, x + along, y + side * RISE, -side)
            yield labels.berth(cell.section, x + 2 * along + BERTH / 2, y + side * (RISE - 19))
        else:
            middle = sum(_clear_of_posts(shape, side)) / 2
            canvas.put(labels.berth(cell.section, (x + shape.right) / 2 + along, y))
            yield labels.section_label(cell.section, middle + along, y, side)


def _clear_of_posts(shape: Shape, side: int) -> tuple[float, float]:
    widths = {post.way: post.width for post in shape.posts if post.side == side}
    return shape.left + widths.get(-1, 0), shape.right - widths.get(1, 0)


def _platform(canvas: Canvas, shape: Shape, name: str) -> Iterator[Symbol]:
    side, width = shape.platform_side, platform_width(shape.cell)
    y = shape.y + side * 20
    if shape.stretches:
        left, right = _clear_of_posts(shape, side)
        canvas.put(
            Symbol("platform", name, Box(left + 6, y - 9, right - 6, y + 9), 1, side, short(name))
        )
    else:
        way = -1 if shape.label_at[0] < 0 else 1
        box = Box.around(shape.left + way * (shape.reach[way] - width / 2), y, width - 12, 18)
        yield Symbol("platform", name, box, 1, side, short(name))
