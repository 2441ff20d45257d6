"""Questions for the SAT solver that are written out in full before any is answered.

The solver is given the written script and nothing else, and the answers are filed under that
script. So an answer can be taken again only where the solver would be asked the very same thing.
A script numbers its variables from 1, so like parts of a site give the same script.
"""

from collections.abc import Callable, Sequence
from typing import Any

from safety.proof.circuit.graph import Circuit
from safety.proof.solver.recall import Recall
from safety.proof.solver.sat import Clauses, Engine, Gates, check_time
from safety.reuse.kept import digest

_GATES, _CLAUSE, _ASK, _ASK_ANY = range(4)


class _Script:
    def __init__(self) -> None:
        self.steps: list[tuple[int, Any]] = []

    def define(self, first: int, gates: Gates) -> None:
        self.steps.append((_GATES, (first, gates)))

    def add(self, clause: list[int]) -> None:
        self.steps.append((_CLAUSE, clause))


class Enquiry(Clauses):
    """Each literal is asked of the clauses added before it, and of earlier literals ruled out."""

    def __init__(self, circuit: Circuit, free: Callable[[int], bool]) -> None:
        self._script, self._asked = _Script(), list[int]()
        super().__init__(circuit, self._script, free)

    def ask(self, literals: Sequence[int], any_of_them: int | None = None) -> None:
        """With a literal for `any_of_them`, one question may settle them all."""
        self.load(literals if any_of_them is None else [*literals, any_of_them])
        numbers = [self._number[literal] for literal in literals]
        self._asked += literals
        if any_of_them is None:
            self._script.steps.append((_ASK, numbers))
        else:
            self._script.steps.append((_ASK_ANY, (self._number[any_of_them], numbers)))

    def ruled_out(self, deadline: float, recall: Recall) -> set[int]:
        """Those that were asked, and cannot be true."""
        check_time(deadline)
        steps = self._script.steps
        places = recall.piece(digest("script", steps), lambda: _played(steps, deadline))
        return {self._asked[place] for place in places}


def _played(steps: Sequence[tuple[int, Any]], deadline: float) -> list[int]:
    """Of all that the script asks, in order, the places of those that cannot be true."""
    engine, impossible = Engine(deadline), list[bool]()

    def never(number: int) -> bool:
        if engine.possible([number]):
            return False
        engine.add([-number])
        return True

    for kind, what in steps:
        if kind == _CLAUSE:
            engine.add(what)
        elif kind == _GATES:
            engine.define(*what)
        elif kind == _ASK:
            impossible += map(never, what)
        else:
            either, numbers = what
            impossible += [True] * len(numbers) if never(either) else map(never, numbers)
    return [place for place, ruled_out in enumerate(impossible) if ruled_out]
