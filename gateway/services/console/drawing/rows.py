"""Gives each straight line of cells the nearest free row on which it crosses least."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from gateway.services.console.drawing.cells import LEFT, RIGHT, Cell

CROSSING_COST = 12
"""As against 2 for each row of distance."""
REACH = 8
"""How far from its neighbours a line is tried, before any free row will do."""


@dataclass(eq=False)
class _Line:
    cells: list[Cell]
    span: range
    """With the columns in which branches come down to it."""
    ties: list[tuple[Cell, Cell]] = field(default_factory=list)
    """Its own cell, and one on another line."""

    @property
    def given(self) -> int | None:
        return next((2 * c.given_row for c in self.cells if c.given_row is not None), None)

    @property
    def parallel(self) -> bool:
        """A crossover joins it to another."""
        return any(own.fitting and other.fitting for own, other in self.ties)


_ORDERS: tuple[Callable[[_Line], tuple[int, ...]], ...] = (
    lambda line: (not line.parallel, len(line.span)),
    lambda line: (len(line.span),),
    lambda line: (-len(line.span),),
    lambda line: (-len(line.ties), len(line.span)),
    lambda _: (),
)
"""No one order of placing suits every layout, so the best of these is kept."""


def give_rows(cells: list[Cell]) -> None:
    """They must be joined to each other, and have their columns."""
    for cell in cells:
        cell.floats = _floats(cell)
    lines = list(_lines(cells))
    best = min((_Trial(lines, order) for order in _ORDERS), key=lambda trial: trial.cost)
    for cell, row in best.rows.items():
        cell.row = row
    taken: set[tuple[int, int]] = set()
    for cell in (cell for cell in cells if cell.floats):
        rows = [other.row for other, _ in cell.links.values()]
        middle = (min(rows) + max(rows)) // 2 | 1
        cell.row = next(row for row in count(middle, 2) if (cell.column, row) not in taken)
        taken.add((cell.column, cell.row))


def _floats(cell: Cell) -> bool:
    """The middle of a crossover or of a scissors."""
    if cell.is_end or cell.signals or cell.platform or cell.crossing or cell.given_row is not None:
        return False
    far = list(cell.links.values())
    branches = all(len(other.links) == 3 and not port[1] for other, port in far)
    return branches and (len(far) == 4 or (len(far) == 2 and not _in_line(far[0][0], far[1][0])))


def _in_line(one: Cell, other: Cell) -> bool:
    left, right = sorted((one, other), key=lambda cell: cell.column)
    while left.column < right.column and (onward := left.links.get(RIGHT)) and onward[1] == LEFT:
        left = onward[0]
    return left is right


def _lines(cells: list[Cell]) -> Iterator[_Line]:
    for first in cells:
        rear, port = first.links.get(LEFT, (first, LEFT))
        if first.floats or port == RIGHT:
            continue
        along = [first]
        while (onward := along[-1].links.get(RIGHT, (along[-1], RIGHT)))[1] == LEFT:
            along.append(onward[0])
        line = _Line(along, range(rear.column, onward[0].column + 1))
        own = set(along)
        for cell in along:
            for other, its_port in cell.links.values():
                beyond = other.beside(-its_port[0]) if other.floats else [other]
                line.ties += ((cell, far) for far in beyond if far not in own)
        yield line


class _Trial:
    def __init__(self, lines: list[_Line], order: Callable[[_Line], tuple[int, ...]]) -> None:
        self.rows: dict[Cell, int] = {}
        self.cost = 0
        self._laid: dict[int, set[int]] = defaultdict(set)
        self._crossed: dict[int, set[int]] = defaultdict(set)
        """By row, the columns with track along them, and those that a diagonal passes through."""
        line_of = {cell: line for line in lines for cell in line.cells}
        firsts = [line for line in lines if line.given is not None] or lines[:1]
        waiting: list[tuple[tuple[int, ...], int, _Line]]
        waiting = [((-(10**9),), n, line) for n, line in enumerate(firsts)]
        seen = set(firsts)
        while waiting:
            self._place(line := heappop(waiting)[2])
            for _, cell in line.ties:
                if (other := line_of[cell]) not in seen:
                    heappush(waiting, (order(other), len(seen), other))
                    seen.add(other)

    def _place(self, line: _Line) -> None:
        ties = [(own, other) for own, other in line.ties if other in self.rows]
        near = {self.rows[other] for _, other in ties} if line.given is None else {line.given}
        near = near or {0}
        steps = range(0, 2 * REACH + 1, 2)
        rows = dict.fromkeys(r + way * n for n in steps for r in sorted(near) for way in (1, -1))
        free = [row for row in rows if self._laid[row].isdisjoint(line.span)]
        if line.given is not None:
            free = free[:1]
        free = free or [next(r for r in count(max(near), 2) if self._laid[r].isdisjoint(line.span))]
        costs = {row: self._cost(line, ties, row) for row in free}
        row = min(costs, key=costs.__getitem__)
        self.cost += costs[row]
        self.rows |= dict.fromkeys(line.cells, row)
        self._laid[row].update(line.span)
        for own, other in ties:
            for passed in _between(row, self.rows[other]):
                self._crossed[passed].update(_turning(own, other))

    def _cost(self, line: _Line, ties: list[tuple[Cell, Cell]], row: int) -> int:
        crossings = sum(column in line.span for column in self._crossed[row])
        distance = 0
        for own, other in ties:
            its_row, columns = self.rows[other], _turning(own, other)
            distance += abs(row - its_row) or CROSSING_COST
            crossings += sum(not self._laid[r].isdisjoint(columns) for r in _between(row, its_row))
            crossings += self._bends(other, own, row) + self._bends(own, other, row)
        return distance + CROSSING_COST * crossings

    def _bends(self, middle: Cell, one: Cell, row: int) -> bool:
        """The track that crosses at a diamond would leave on the side from which it came."""
        ends = [other for port, (other, _) in middle.links.items() if not port[1]]
        if len(ends) != 2 or one not in ends or not any(end in self.rows for end in ends):
            return False
        first, centre, last = (self.rows.get(cell, row) for cell in (ends[0], middle, ends[1]))
        return (first - centre) * (last - centre) > 0


def _between(one: int, other: int) -> range:
    return range(min(one, other) + 2, max(one, other), 2)


def _turning(one: Cell, other: Cell) -> list[int]:
    """The columns in which the track between them changes row."""
    level = [
        cell
        for cell, far in ((one, other), (other, one))
        if any(port[1] and linked is far for port, (linked, _) in cell.links.items())
    ]
    return [cell.column for cell in (one, other) if cell not in level]
