"""An incremental SAT solver over a circuit's literals."""

import math
import time
from collections.abc import Callable, Iterable, Sequence

from pysat.solvers import Minisat22

from safety.proof.circuit.graph import TRUE, Circuit

ENGINE = "MiniSat 2.2"
# The solver knows no clock, so it stops to look at ours after this many conflicts.
_CONFLICTS_AT_A_TIME = 3000


class OutOfTime(Exception):
    """The deadline passed before there was an answer."""


class Solver:
    """Latches count as free, as do the gates that `free` picks.

    Gates reach the solver only when a question first depends on them.

    `deadline` is on the clock of `time.monotonic`.
    """

    def __init__(
        self,
        circuit: Circuit,
        deadline: float = math.inf,
        free: Callable[[int], bool] = lambda _: False,
    ) -> None:
        self._circuit, self._deadline, self._free = circuit, deadline, free
        self._engine = Minisat22()
        self._add = self._engine.add_clause
        self._number: dict[int, int] = {}
        """The solver's own number for each loaded literal. It pays for all up to the highest."""
        self._assumed: Sequence[int] = ()
        self.add((TRUE,))

    def __contains__(self, literal: int) -> bool:
        return literal in self._number

    def add(self, clause: Sequence[int]) -> None:
        self.load(clause)
        self._add([self._number[literal] for literal in clause])

    def add_all(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            self.add(clause)

    def load(self, literals: Iterable[int]) -> None:
        """Takes in the gates behind these literals."""
        number = self._number
        if not (waiting := [literal >> 1 for literal in literals if literal not in number]):
            return
        operands, free, add = self._circuit.operands, self._free, self._add
        found: dict[int, tuple[int, ...]] = {}
        while waiting:
            if (node := waiting.pop()) not in found:
                found[node] = joined = () if free(node) else operands(node)
                waiting += [literal >> 1 for literal in joined if literal not in number]
        for gate, node in enumerate(sorted(found), len(number) // 2 + 1):
            number[2 * node], number[2 * node + 1] = gate, -gate
            if joined := found[node]:
                whole = [gate]
                for literal in joined:
                    add((-gate, term := number[literal]))
                    whole.append(-term)
                add(whole)

    def machines(self) -> set[int]:
        """Those of which a state has been loaded."""
        machine_of, latches = self._circuit.machine_of, self._circuit.latches
        nodes = (literal >> 1 for literal in self._number if literal >> 1 in latches)
        return {machine_of[node] for node in nodes if node in machine_of}

    def possible(self, assumed: Sequence[int]) -> bool:
        """Whether all these literals can hold together."""
        self.load(assumed)
        self._assumed, numbers = assumed, [self._number[literal] for literal in assumed]
        while time.monotonic() < self._deadline:
            self._engine.conf_budget(_CONFLICTS_AT_A_TIME)
            if (answer := self._engine.solve_limited(numbers)) is not None:
                return bool(answer)
        raise OutOfTime

    def example(self, nodes: Iterable[int]) -> list[int]:
        """After `possible` said yes: the literal of each node that held. One not loaded is 0."""
        true, number = set(self._engine.get_model()), self._number
        return [2 * node + (number.get(2 * node) not in true) for node in nodes]

    def conflict(self) -> set[int]:
        """After `possible` said no: assumed literals that are enough to rule it out."""
        core = set(self._engine.get_core() or ())
        return {literal for literal in self._assumed if self._number[literal] in core}

    def most_of(self, wishes: Sequence[int], needed: Sequence[int] = ()) -> list[int] | None:
        """Finds an example of `needed` that grants many wishes, giving up the later ones first.

        Returns those that it insisted on, or None if `needed` cannot hold.
        """
        self.load(wishes)
        kept = list(dict.fromkeys(wishes))
        refused = []
        while not self.possible([*needed, *kept]):
            conflict = self.conflict()
            blamed = [wish for wish in kept if wish in conflict]
            if not blamed:
                return None
            kept.remove(blamed[-1])
            refused.append(blamed[-1])
        # A conflict may blame more than it must, so each gets a second chance.
        for wish in reversed(refused):
            if self.possible([*needed, *kept, wish]):
                kept.append(wish)
        self.possible([*needed, *kept])
        return kept
