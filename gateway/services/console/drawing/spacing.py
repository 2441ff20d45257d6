"""Places each shape along the line: clear of the others, and otherwise as close as can be."""

from collections import defaultdict
from itertools import pairwise

from gateway.services.console.drawing.cells import Cell
from gateway.services.console.drawing.marks import Marks
from gateway.services.console.drawing.shapes import Shape

COLUMN = 60
"""The least width of a column that the site file gives."""


def space_out(shapes: dict[Cell, Shape]) -> None:
    order = sorted(shapes.values(), key=_turn)
    left = {shape.cell: 2 * n for n, shape in enumerate(order)}
    marks = Marks(2 * len(order))
    close: list[tuple[int, int, int]] = []
    """Pairs of marks. Those of the highest rank are left with whatever slack there must be."""
    last_in: dict[int, tuple[int, float]] = {}
    for shape in order:
        cell, mark = shape.cell, left[shape.cell]
        marks.part(mark, mark + 1, shape.least)
        rank = 5 + cell.labelled + 2 * bool(cell.platform) if shape.stretches else 0
        close.append((rank, mark, mark + 1))
        for lane, (start, finish) in shape.lanes.items():
            if lane % 4 != 2:
                if lane in last_in:
                    marks.part(last_in[lane][0], mark, last_in[lane][1] - start)
                last_in[lane] = mark + 1, finish
        for port, (other, its_port) in cell.links.items():
            if port[0] > 0:
                arms = shape.arms[port][-1][0] - shapes[other].arms[its_port][-1][0]
                marks.part(mark + 1, left[other], arms)
                level = cell.level(port) + other.level(its_port)
                close.append((2 + level, mark + 1, left[other]))
    for one, other, columns in _in_line([shape.cell for shape in order]):
        for end in range(1 + (shapes[one].stretches and shapes[other].stretches)):
            marks.part(left[one] + end, left[other] + end, COLUMN * columns)
            close += [(1, left[one] + end, left[other] + end)] * (not columns)
    marks.spread()
    for _, first, second in sorted(close):
        marks.close_up(first, second)
    for cell, shape in shapes.items():
        shape.left, shape.right = marks.at[left[cell] : left[cell] + 2]
    for shape in (shape for shape in order if shape.cell.floats and len(shape.cell.links) == 4):
        around = [shapes[other].left for other, _ in shape.cell.links.values()]
        shape.left = shape.right = sum(around) / len(around)


def _turn(shape: Shape) -> tuple[float, bool, int]:
    """The middle of a crossover comes straight after its first points, whatever follows those."""
    cell = shape.cell
    column = max(one.column for one in cell.beside(-1)) + 0.5 if cell.floats else cell.column
    return column if cell.tucked is None else cell.tucked, shape.stretches, cell.row


def _in_line(cells: list[Cell]) -> list[tuple[Cell, Cell, int]]:
    """Those under one road, and those whose columns are given, with the columns between them."""
    sets: dict[object, list[Cell]] = defaultdict(list)
    for cell in cells:
        if cell.crossing:
            sets[cell.crossing, cell.column].append(cell)
        if cell.given_column is not None:
            sets[None].append(cell)
    return [(a, b, b.column - a.column) for one in sets.values() for a, b in pairwise(one)]
