"""Lays the rails: a gap at each joint, and a blade in each leg of a set of points."""

from collections.abc import Iterator
from itertools import pairwise
from math import dist

from gateway.services.console.drawing.canvas import Point, Stroke, between
from gateway.services.console.drawing.cells import Cell, Port
from gateway.services.console.drawing.shapes import Shape
from specs.site.layout.entries import CROSSED, Kind
from specs.site.station import Setting

GAP = 2.5
"""On each side of the joint between two sections."""
BLADE = 20
_LAP = 0.3
"""Strokes that only touch show a seam."""
_FLOAT = 18
"""Half the length of a section in the middle of a crossover."""
Needs = dict[tuple[Cell, Port], frozenset[Setting]]


def strokes_of(shapes: dict[Cell, Shape]) -> Iterator[Stroke]:
    legs = {
        end: leg
        for cell in shapes
        for port in cell.links
        if port[0] > 0
        for end, leg in _legs(shapes, cell, port)
    }
    inwards, outwards = _needs(list(shapes))
    for cell, shape in shapes.items():
        own = {port: legs[cell, port] for port in cell.links}
        needs = {port: inwards[cell, port] | outwards[cell, port] for port in own}
        yield from _rails(shape, own, needs)


def split(line: list[Point], length: float) -> tuple[list[Point], list[Point]]:
    for n, (one, other) in enumerate(pairwise(line), 1):
        if (step := dist(one, other)) > max(0, length):
            cut = between(one, other, max(0, length) / step)
            return [*line[:n], cut], [cut, *line[n:]]
        length -= step
    return line, line[-1:]


def _length(line: list[Point]) -> float:
    return sum(dist(*pair) for pair in pairwise(line))


def _legs(
    shapes: dict[Cell, Shape], cell: Cell, port: Port
) -> Iterator[tuple[tuple[Cell, Port], list[Point]]]:
    """The track between two cells, from each of them to the joint."""
    other, its_port = cell.links[port]
    near, far = shapes[cell].arm(port), shapes[other].arm(its_port)
    if any(one.floats and len(one.links) == 4 for one in (cell, other)):
        near, far = near[:1], far[:1]
    line = [*near, *reversed(far)]
    first, last = _length(near), _length(line) - _length(far)
    if cell.floats or other.floats:
        half = _FLOAT + 10 * any(one.floats and _is_slip(one) for one in (cell, other))
        joint = half if cell.floats else _length(line) - half
    else:
        joint = first if 1 in cell.signals else last if -1 in other.signals else (first + last) / 2
    gap = GAP if _section(cell) != _section(other) else -_LAP
    yield (cell, port), split(line, joint - gap)[0]
    yield (other, its_port), split(line, joint + gap)[1][::-1]


def _is_slip(cell: Cell) -> bool:
    return bool(cell.fitting and cell.fitting.kind in CROSSED - {Kind.DIAMOND})


def _section(cell: Cell) -> str | None:
    return next(iter(cell.links.values()))[0].section if cell.is_end else cell.section


def _ways(cell: Cell, come: Port) -> list[tuple[Port, Setting | None]]:
    if not cell.fitting or len(cell.links) < 3:
        return [(port, None) for port in cell.links if port != come]
    steps = (step for steps in cell.fitting.ways.values() for step in steps)
    return [(cell.ports[s.go], s.setting) for s in steps if cell.ports[s.come] == come]


def _needs(cells: list[Cell]) -> tuple[Needs, Needs]:
    """What every way to the end of the section needs, going in at each port and going out."""
    inwards: Needs = {}
    outwards: Needs = {}
    for way in (1, -1):
        for cell in sorted(cells, key=lambda cell: -way * cell.column):
            # Only the points around it say which way a train crosses a diamond.
            diamond = cell.fitting and cell.fitting.kind is Kind.DIAMOND
            for port, far in cell.links.items():
                if port[0] == way:
                    within = diamond or _section(far[0]) == _section(cell)
                    outwards[cell, port] = inwards[far] if within else frozenset()
            for port in (port for port in cell.links if port[0] != way):
                each = [outwards[cell, go].union([s] if s else []) for go, s in _ways(cell, port)]
                inwards[cell, port] = frozenset.intersection(*each) if each else frozenset()
    return inwards, outwards


def _rails(
    shape: Shape, legs: dict[Port, list[Point]], needs: dict[Port, frozenset[Setting]]
) -> Iterator[Stroke]:
    cell, piece = shape.cell, shape.cell.fitting

    def stroke(line: list[Point], *ports: Port, blade: Setting | None = None) -> Stroke:
        wanted = frozenset().union(*(needs[port] for port in ports))
        ends = tuple(cell.links[port][0].section for port in ports if len(legs) == 4)
        return Stroke((*dict.fromkeys(line),), _section(cell), wanted, blade, ends)

    if cell.is_end:
        yield from (stroke(leg, port) for port, leg in legs.items())
    elif not piece or piece.kind is Kind.DIAMOND:
        for come in (port for port in legs if port[0] < 0):
            [(go, _)] = _ways(cell, come)
            yield stroke([*reversed(legs[come]), *legs[go]], come, go)
    else:
        steps = [step for steps in piece.ways.values() for step in steps if step.come < step.go]
        inner = {}
        for port, leg in legs.items():
            toe = len(legs) == 3 and len(_ways(cell, port)) == 2
            length = 5 if toe else BLADE / 2 if piece.kind is Kind.DERAILER else BLADE
            inner[port] = split(leg, length + _LAP)[0]
            yield stroke(split(leg, length - _LAP)[1], port)
        for step in steps:
            come, go = cell.ports[step.come], cell.ports[step.go]
            line = [*reversed(inner[come]), *inner[go]]
            turns = _is_slip(cell) and come[1] != go[1]
            yield stroke([line[0], line[-1]] if turns else line, come, go, blade=step.setting)
