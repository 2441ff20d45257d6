"""Gives each straight line of cells a row, so that few tracks cross and joined lines lie close.

What crosses what depends only on the order of the lines from top to bottom, so that comes first.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, count, pairwise
from random import Random

from gateway.services.console.drawing.cells import LEFT, RIGHT, Cell
from gateway.services.console.drawing.marks import Marks

CROSSING_COST, BEND_COST = 12, 8
"""As against 1 for a line that holds two joined lines apart."""
_FORBIDDEN = 10_000
_MOST_SWAPS, _MOST_TRIALS, _EFFORT = 12, 30, 60_000
"""Trials are fewer for a large layout, so that drawing it takes about as long."""


@dataclass(eq=False)
class _Line:
    cells: list[Cell]
    span: range
    """With the columns in which branches come down to it."""
    given: int | None
    ties: list[tuple[Cell, Cell]] = field(default_factory=list)
    """Its own cell, and one on another line."""
    joined: list["_Line"] = field(default_factory=list)
    costs: list[tuple["_Line", "_Line", "_Line", int]] = field(default_factory=list)
    """Each is paid if the second line lies between the first and the third. This is one of them."""

    def overlaps(self, other: "_Line") -> bool:
        return self.span.start < other.span.stop and other.span.start < self.span.stop


def give_rows(cells: list[Cell]) -> None:
    """They must be joined to each other, and have their columns."""
    best = _best_order(cells)
    for points in _swappable(cells)[:_MOST_SWAPS] if _cost(best) else ():
        for one in points:
            one.swap_legs()
        if _cost(order := _best_order(cells)) < _cost(best) - 1:
            best = order
        else:
            for one in points:
                one.swap_legs()
    _pack(best)
    taken: set[tuple[int, int]] = set()
    for cell in cells:
        cell.floats = _floats(cell)
    for cell in (cell for cell in cells if cell.floats):
        rows = [other.row for other, _ in cell.links.values()]
        middle = (min(rows) + max(rows)) // 2 | 1
        cell.row = next(row for row in count(middle, 2) if (cell.column, row) not in taken)
        taken.add((cell.column, cell.row))


def _swappable(cells: list[Cell]) -> list[list[Cell]]:
    """Points that are on no running line may have either leg drawn straight."""
    points = [cell for cell in cells if len(cell.links) == 3]
    squares = {frozenset(cell.square): cell.square for cell in points if cell.square}
    lone = [[one] for one in points if not one.square and not one.links[-one.heel, True][1][1]]
    return [] if any(one.given_row is not None for one in cells) else [*squares.values(), *lone]


def _best_order(cells: list[Cell]) -> list[_Line]:
    for cell in cells:
        cell.floats = _floats(cell)
    lines = list(_lines(cells))
    _price(lines)
    costs = sum(len(line.costs) for line in lines)
    trials = min(_MOST_TRIALS, 1 + _EFFORT // (len(lines) ** 2 + costs)) if costs else 1
    return min((_ordered(lines, trial) for trial in range(trials)), key=_cost)


def _floats(cell: Cell) -> bool:
    """The middle of a crossover or of a scissors."""
    if cell.is_end or cell.signals or cell.platform or cell.crossing or cell.given_row is not None:
        return False
    far = list(cell.links.values())
    if any(port[1] for _, port in far):
        return False
    if len(far) == 4:
        return all(len(other.links) == 3 for other, _ in far)
    return len(far) == 2 and cell.plain and not _in_line(far[0][0], far[1][0])


def _in_line(one: Cell, other: Cell) -> bool:
    left, right = sorted((one, other), key=lambda cell: cell.column)
    while left.column < right.column and (onward := left.links.get(RIGHT)) and onward[1] == LEFT:
        left = onward[0]
    return left is right


def _lines(cells: list[Cell]) -> Iterator[_Line]:
    for first in cells:
        if first.floats or first.links.get(LEFT, (first, LEFT))[1] == RIGHT:
            continue
        along, given = [first], first.given_row
        while (onward := along[-1].links.get(RIGHT)) and onward[1] == LEFT:
            cell = onward[0]
            if given is not None and cell.given_row not in (None, given):
                yield _line(along, given)
                along = []
            along.append(cell)
            given = given if cell.given_row is None else cell.given_row
        yield _line(along, given)


def _line(cells: list[Cell], given: int | None) -> _Line:
    first, last = cells[0], cells[-1]
    rear, front = first.links.get(LEFT, (first,))[0], last.links.get(RIGHT, (last,))[0]
    start, finish = (c.column if c.tucked is None else round(c.tucked) for c in (rear, front))
    line, own = _Line(cells, range(start, finish + 1), given), set(cells)
    for cell in cells:
        for other, its_port in cell.links.values():
            beyond = other.beside(-its_port[0]) if other.floats else [other]
            line.ties += ((cell, far) for far in beyond if far not in own)
    return line


def _price(lines: list[_Line]) -> None:
    line_of = {cell: line for line in lines for cell in line.cells}
    place = {line: n for n, line in enumerate(lines)}
    costs: Counter[tuple[_Line, _Line, _Line]] = Counter()
    for line in lines:
        line.joined = [line_of[far] for _, far in line.ties]
        near = [other for other in lines if other.overlaps(line)]
        crossing = defaultdict(list)
        for own, far in line.ties:
            other, columns = line_of[far], _turning(own, far)
            for between in near if place[line] < place[other] else ():
                crosses = any(column in between.span for column in columns)
                costs[line, between, other] += between.overlaps(other) + CROSSING_COST * crosses
            if len(own.links) == 4 and own.links[LEFT][0] is not far is not own.links[RIGHT][0]:
                crossing[own].append(other)
        # The track that crosses at a diamond should not leave on the side from which it came.
        for one, other in (ends for ends in crossing.values() if len(ends) == 2):
            costs[line, one, other] += BEND_COST
            costs[line, other, one] += BEND_COST
    for upper, lower in pairwise(_given(lines)):
        if (lower.given or 0) - (upper.given or 0) < 2:
            costs.update({(upper, line, lower): _FORBIDDEN for line in lines if line.given is None})
    for three, cost in costs.items():
        for line in three if cost and len(set(three)) == 3 else ():
            line.costs.append((*three, cost))


def _given(lines: list[_Line]) -> list[_Line]:
    return sorted((one for one in lines if one.given is not None), key=lambda one: one.given or 0)


def _turning(one: Cell, other: Cell) -> list[int]:
    """The columns in which the track between them changes row."""
    level = [
        cell
        for cell, far in ((one, other), (other, one))
        if any(port[1] and linked is far for port, (linked, _) in cell.links.items())
    ]
    return [cell.column for cell in (one, other) if cell not in level]


def _ordered(lines: list[_Line], trial: int) -> list[_Line]:
    """Adds lines where they cost least, and then moves each while that helps. Trials repeat."""
    chance, order = Random(trial), _given(lines) or lines[:1]
    seen, waiting = set(order), [other for line in order for other in line.joined]
    while waiting:
        line = waiting.pop(chance.randrange(len(waiting)) if trial else 0)
        if line not in seen:
            below = 1 + next(order.index(other) for other in line.joined if other in seen)
            order.insert(_best_place(line, order, below), line)
            seen.add(line)
            waiting += line.joined
    moved = True
    while moved:
        moved = False
        for line in (line for line in lines if line.given is None and line.costs):
            order.pop(old := order.index(line))
            order.insert(new := _best_place(line, order, old), line)
            moved |= new != old
    place = {line: n for n, line in enumerate(order)}
    # The first track goes towards the top, whichever trial is best.
    lower = sum(place[other] - place[lines[0]] for other in lines[0].joined)
    return order[::-1] if lower < 0 and not _given(lines) else order


def _best_place(line: _Line, order: list[_Line], usual: int) -> int:
    place = {other: n for n, other in enumerate(order)}
    steps = [0] * (len(order) + 2)
    for one, middle, other, cost in line.costs:
        first, second = (place.get(x) for x in (one, middle, other) if x is not line)
        if first is None or second is None:
            continue
        if middle is line:
            start, stop = min(first, second) + 1, max(first, second) + 1
        elif place[middle] == min(first, second):
            start, stop = 0, place[middle] + 1
        else:
            start, stop = place[middle] + 1, len(order) + 1
        steps[start] += cost
        steps[stop] -= cost
    return min((cost, abs(n - usual), n) for n, cost in enumerate(accumulate(steps[:-1])))[2]


def _cost(order: list[_Line]) -> int:
    place = {line: n for n, line in enumerate(order)}
    return sum(
        cost
        for line in order
        for one, middle, other, cost in line.costs
        if middle is line and (place[one] < place[line]) == (place[line] < place[other])
    )


def _pack(order: list[_Line]) -> None:
    marks, place = Marks(len(order)), {line: n for n, line in enumerate(order)}
    ties = Counter((n, place[far]) for line, n in place.items() for far in line.joined)
    close = [(one, other) for (one, other), _ in ties.most_common() if one < other]
    for n, line in enumerate(order):
        for other in order[n + 1 :]:
            if line.overlaps(other) or (n, place[other]) in ties:
                marks.part(n, place[other], 2)
    for upper, lower in pairwise(line for line in order if line.given is not None):
        marks.part(place[upper], place[lower], 2 * ((lower.given or 0) - (upper.given or 0)))
        close.insert(0, (place[upper], place[lower]))
    marks.spread()
    for pair in close:
        marks.close_up(*pair)
    for line, row in zip(order, marks.at, strict=True):
        for cell in line.cells:
            cell.row = int(row)
