"""Draws a figure of the track plan, which is all that is known of a site with no layout."""

from collections import defaultdict
from collections.abc import Iterator

from gateway.services.console.drawing import labels
from gateway.services.console.drawing.canvas import (
    BERTH,
    RISE,
    RUN,
    Canvas,
    Point,
    Post,
    Stroke,
    Symbol,
)
from gateway.services.console.drawing.shapes import KNEE
from gateway.services.console.drawing.strokes import BLADE, GAP, split
from gateway.services.console.track_plan import Cell, Figure, Joint
from specs.site import Site

Edges = dict[int, tuple[float, float]]


def drawn(site: Site, figure: Figure) -> Canvas:
    canvas, edges, loose = Canvas(), _edges(site, figure), list[Symbol]()
    for joint in figure.joints:
        for stroke in _joined(joint, edges):
            canvas.lay(stroke)
    for road in figure.roads:
        x = edges[road.column][1] - labels.LIGHTS - 4 if figure.cells else 0
        if not figure.cells:
            canvas.lay(Stroke(((-100, 0), (100, 0)), None))
        rows = (2 * RISE * row for row in (road.first_row, road.last_row))
        loose += labels.lay_road(canvas, site, road.crossing, x, *rows)
    for cell in figure.cells:
        loose[:0] = _furnish(canvas, site, figure, cell, edges[cell.column])
    for symbol in loose:
        canvas.fit(symbol)
    return canvas


def _posts(site: Site, cell: Cell) -> Iterator[tuple[Post, int]]:
    for one in cell.posts:
        yield Post.of(site, one.name, "main" if one.is_signal else "exit", one.facing), one.side


def _under_a_road(figure: Figure, cell: Cell) -> int:
    """The width that this takes."""
    return (2 * labels.LIGHTS - 20) * any(road.column == cell.column for road in figure.roads)


def _edges(site: Site, figure: Figure) -> Edges:
    widths: dict[int, float] = defaultdict(float)
    for cell in figure.cells:
        taken = {1: labels.section_width(cell.section), -1: 0}
        taken[-1] = sum(labels.points_width(name, "") for name in cell.points)
        for post, _ in _posts(site, cell):
            taken[post.side] += post.width
        least = max(*taken.values(), BERTH) + 20 + _under_a_road(figure, cell)
        widths[cell.column] = max(widths[cell.column], least, 110)
    gaps: dict[int, float] = defaultdict(float)
    for joint in figure.joints:
        rows = abs(joint.left.row - joint.right.row)
        apart = joint.right.column - joint.left.column != 1
        wanted = 2 * RUN * max(rows, apart) + 2 * KNEE if rows or apart or joint.needs else 0
        for column in {joint.left.column, joint.right.column - 1}:
            gaps[column] = max(gaps[column], wanted, 2 * BLADE * bool(joint.needs))
    edges, x = {}, 0.0
    for column in range(max(widths, default=0) + 1):
        edges[column] = x, (x := x + (widths[column] or 110))
        x += gaps[column]
    return edges


def _joined(joint: Joint, edges: Edges) -> Iterator[Stroke]:
    """From the section in which the points lie, to the other."""
    own, other = sorted((joint.left, joint.right), key=lambda cell: cell.section != joint.section)
    way = 1 if own is joint.left else -1
    start: Point = (edges[own.column][way > 0] - way * GAP, 2 * RISE * own.row)
    finish: Point = (edges[other.column][way < 0] - way * GAP, 2 * RISE * other.row)
    if own.column == other.column:
        start, finish = ((edges[own.column][1] - GAP, y) for _, y in (start, finish))
        line = [start, (start[0] + RUN, (start[1] + finish[1]) / 2), (finish[0] + GAP, finish[1])]
    elif own.row != other.row:
        line = [start, (start[0] + way * 2 * RUN * abs(own.row - other.row), finish[1]), finish]
    elif abs(own.column - other.column) > 1:
        y = start[1] + RISE
        line = [start, (start[0] + way * RUN, y), (finish[0] - way * RUN, y), finish]
    else:
        line = [start, finish]
    needs = frozenset([joint.needs] if joint.needs else [])
    if joint.needs:
        blade, line = split(line, BLADE)
        yield Stroke((*blade,), joint.section, needs, joint.needs)
    if line[0] != line[-1]:
        yield Stroke((*line,), joint.section, needs)


def _furnish(
    canvas: Canvas, site: Site, figure: Figure, cell: Cell, edges: tuple[float, float]
) -> Iterator[Symbol]:
    (left, right), y = edges, 2 * RISE * cell.row
    canvas.lay(Stroke(((left + GAP, y), (right - GAP, y)), cell.section))
    free = {side: [left, right - _under_a_road(figure, cell)] for side in (-1, 1)}
    canvas.put(labels.berth(cell.section, sum(free[1]) / 2, y))
    for post, end in _posts(site, cell):
        edge = free[post.side][end > 0]
        free[post.side][end > 0] = inner = edge - end * post.width
        canvas.stand(post, edge if end == post.way else inner, y)
    yield labels.section_label(cell.section, sum(free[1]) / 2, y, 1)
    for name in cell.points:
        yield labels.points_label(name, "", sum(free[-1]) / 2, y, -1)
    if cell.station:
        yield labels.place_name("station", "", cell.station, (left + right) / 2, -RISE - 4)
