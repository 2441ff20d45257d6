"""z3 as an incremental SAT solver over a circuit's literals.

A proof asks thousands of small questions, and z3's Python classes cost more than answering them,
so this calls z3's C functions directly. Not for two threads at once.
"""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import z3
from z3 import z3core as api

from safety.proof.circuit.graph import FALSE, TRUE, Circuit

_CONTEXT = z3.Context()
_C = _CONTEXT.ref()
_TRUE = z3.BoolVal(True, _CONTEXT)
_BOOL = _TRUE.sort()
# Setting z3's own time limit costs as much as a small question, so only large ones get it.
_LARGE_NODES = 20_000


class OutOfTime(Exception):
    """The deadline passed before there was an answer."""


class _Terms(dict[int, Any]):
    """z3's term for each literal. They are made once, and all solvers share them."""

    def __init__(self) -> None:
        self.literal_at: dict[int, int] = {}
        self.declarations: dict[int, Any] = {}

    def __missing__(self, literal: int) -> Any:
        if literal & 1:
            term = api.Z3_mk_not(_C, self[literal ^ 1])
        else:
            term = api.Z3_mk_const(_C, api.Z3_mk_int_symbol(_C, literal >> 1), _BOOL.ast)
        api.Z3_inc_ref(_C, term)
        self[literal], self.literal_at[term.value] = term, literal
        return term

    def declaration(self, node: int) -> Any:
        if node not in self.declarations:
            self.declarations[node] = api.Z3_get_app_decl(_C, self[2 * node])
        return self.declarations[node]


_TERMS = _Terms()


class Solver:
    """Latches count as free, as do the gates that `free` picks.

    Gates reach z3 only when a question first depends on them.

    `deadline` is on the clock of `time.monotonic`.
    """

    def __init__(
        self,
        circuit: Circuit,
        deadline: float = math.inf,
        free: Callable[[int], bool] = lambda _: False,
    ) -> None:
        self._circuit, self._deadline = circuit, deadline
        self._z3 = z3.SolverFor("QF_FD", ctx=_CONTEXT)
        self._free = free
        self._number: dict[int, int] = {}
        """z3's variable for each loaded node. It pays for every number up to the highest."""
        self._assumed: Sequence[int] = ()
        self.add((TRUE,))

    def __contains__(self, literal: int) -> bool:
        return literal >> 1 in self._number

    def add(self, clause: Sequence[int]) -> None:
        self.load(clause)
        term = api.Z3_mk_or(_C, len(clause), self._array(clause))
        api.Z3_solver_assert(_C, self._z3.solver, term)

    def add_all(self, clauses: Iterable[Sequence[int]]) -> None:
        # DIMACS has no way to write the constants.
        clauses = [[x for x in c if x != FALSE] for c in clauses if TRUE not in c]
        self.load(literal for clause in clauses for literal in clause)
        self._read([" ".join(map(str, self._dimacs(clause))) + " 0" for clause in clauses])

    def load(self, literals: Iterable[int]) -> None:
        """Takes in the gates behind these literals. Many at once is quicker than one by one."""
        operands, number = self._circuit.operands, self._number
        found: dict[int, tuple[int, ...]] = {}
        waiting = [node for literal in literals if (node := literal >> 1) not in number]
        while waiting:
            if (node := waiting.pop()) not in number and node not in found:
                found[node] = joined = () if self._free(node) else operands(node)
                waiting += [literal >> 1 for literal in joined]
        lines = []
        for node in sorted(found):
            number[node] = gate = len(number) + 1
            if terms := self._dimacs(found[node]):
                lines += [f"-{gate} {term} 0" for term in terms]
                lines.append(f"{gate} {' '.join([str(-term) for term in terms])} 0")
        self._read(lines)

    def possible(self, assumed: Sequence[int]) -> bool:
        """Whether all these literals can hold together."""
        self.load(assumed)
        left_s = self._deadline - time.monotonic()
        if left_s <= 0:
            raise OutOfTime
        if left_s < math.inf and len(self._number) > _LARGE_NODES:
            self._z3.set(timeout=min(math.ceil(left_s * 1000), 2**31))
        self._assumed = assumed
        answer = api.Z3_solver_check_assumptions(
            _C, self._z3.solver, len(assumed), self._array(assumed)
        )
        if answer == z3.Z3_L_UNDEF:
            raise OutOfTime
        return bool(answer == z3.Z3_L_TRUE)

    def example(self, nodes: Iterable[int]) -> list[int]:
        """After `possible` said yes: the literal of each loaded node that held."""
        model = api.Z3_solver_get_model(_C, self._z3.solver)
        api.Z3_model_inc_ref(_C, model)
        true, value_of = _TRUE.ast.value, api.Z3_model_get_const_interp
        number = self._number
        found = [
            2 * node
            + (
                node not in number
                or value_of(_C, model, _TERMS.declaration(number[node])).value != true
            )
            for node in nodes
        ]
        api.Z3_model_dec_ref(_C, model)
        return found

    def conflict(self) -> set[int]:
        """After `possible` said no: assumed literals that are enough to rule it out."""
        core = api.Z3_solver_get_unsat_core(_C, self._z3.solver)
        api.Z3_ast_vector_inc_ref(_C, core)
        size = api.Z3_ast_vector_size(_C, core)
        terms = (api.Z3_ast_vector_get(_C, core, i) for i in range(size))
        found = {_TERMS.literal_at[term.value] for term in terms}
        api.Z3_ast_vector_dec_ref(_C, core)
        return {x for x in self._assumed if 2 * self._number[x >> 1] + (x & 1) in found}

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

    def _read(self, lines: list[str]) -> None:
        if lines:
            text = "\n".join((f"p cnf {len(self._number)} {len(lines)}", *lines, ""))
            api.Z3_solver_from_string(_C, self._z3.solver, text)

    def _array(self, literals: Sequence[int]) -> Any:
        number = self._number
        return (z3.Ast * len(literals))(*[_TERMS[2 * number[x >> 1] + (x & 1)] for x in literals])

    def _dimacs(self, literals: Sequence[int]) -> list[int]:
        number = self._number
        return [-number[x >> 1] if x & 1 else number[x >> 1] for x in literals]
