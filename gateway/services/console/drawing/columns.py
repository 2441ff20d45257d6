"""Gives each cell a column, to the right of all that lead to it."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from gateway.services.console.drawing.cells import Cell

_SHORT = 3
Stack = tuple[Cell, ...]
"""Cells that share a column."""


def give_columns(cells: list[Cell]) -> None:
    try:
        order = _in_order(_stacks(cells))
    except CycleError:  # One track meets the same road twice.
        order = _in_order([(cell,) for cell in cells])
    for stack in order:
        given = [cell.given_column for cell in stack if cell.given_column is not None]
        _move(stack, max((*given, *(c.column + 1 for c in _beside(stack, -1))), default=0))
    free = [stack for stack in order if all(cell.given_column is None for cell in stack)]
    if len(free) < len(order):  # Given columns count from the first track's start.
        free = [stack for stack in free if cells[0] not in stack]
    # Slack goes in rear of facing points, which keeps crossovers short and sidings at their points.
    dead_ends: set[Cell] = set()
    for stack in reversed(free):
        behind = _beside(stack, -1)
        ahead = [cell for cell in _beside(stack, 1) if cell not in dead_ends]
        if not ahead and len(behind) == 1:
            dead_ends.update(stack)
        elif ahead and len(ahead) >= len(behind):
            _move(stack, min(cell.column for cell in ahead) - 1)
    for stack in (stack for stack in free if stack[0] in dead_ends):
        _move(stack, _beside(stack, -1)[0].column + 1)
    first = min(cell.column for cell in cells)
    for cell in cells:
        cell.column -= first
    for end in (cell for cell in cells if cell.is_end):
        _tuck(end)


def _tuck(end: Cell) -> None:
    """Other tracks then make room for it, and need not cross it."""
    [(way, _)], tail = end.links, [end]
    while len((cell := tail[-1].beside(way)[0]).links) == 2 and len(tail) < _SHORT:
        tail.append(cell)
    if len(cell.links) > 2 and all(one.given_column is None and not one.crossing for one in tail):
        for n, one in enumerate(reversed(tail), 1):
            one.tucked = cell.column - way * n / 10


def _stacks(cells: list[Cell]) -> list[Stack]:
    stacks: dict[object, list[Cell]] = defaultdict(list)
    for cell in cells:
        stacks[cell.crossing or cell].append(cell)
    return [tuple(stack) for stack in stacks.values()]


def _in_order(stacks: list[Stack]) -> list[Stack]:
    stack_of = {cell: stack for stack in stacks for cell in stack}
    before = {stack: [stack_of[cell] for cell in _beside(stack, -1)] for stack in stacks}
    return list(TopologicalSorter(before).static_order())


def _beside(stack: Stack, side: int) -> list[Cell]:
    return [other for cell in stack for other in cell.beside(side)]


def _move(stack: Stack, column: int) -> None:
    for cell in stack:
        cell.column = column
