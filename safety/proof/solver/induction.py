"""Proves that literals of a circuit are never true, by induction over steps.

Properties that are inductive as they stand are settled together. Each of the others gets lemmas
from `pdr`, on just the machines that turn out to matter to it. Nothing counts as proved until
`confirm` has checked the whole argument again: on the whole circuit or, in a large one, on the
locality that it was asked of.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import partial

from safety.proof.circuit.cone import Cone
from safety.proof.circuit.graph import Circuit, Clause, Frame, at_start
from safety.proof.solver import pdr
from safety.proof.solver.localities import Localities
from safety.proof.solver.recall import Recall
from safety.proof.solver.sat import Solver
from safety.reuse.kept import digest

_DEPTH, _MACHINES_NEARBY = 1, 60

Searches = dict[Hashable, pdr.Unreachable | pdr.Reachable]
"""Answers already found, by the exact question."""


class UnsoundProof(Exception):
    """The final check refused a proof. That is a fault in the prover, never in the site."""


class Induction:
    def __init__(
        self, circuit: Circuit, deadline: float, searches: Searches, recall: Recall | None = None
    ) -> None:
        self._recall = recall or Recall()
        self._circuit, self._deadline, self._searches = circuit, deadline, searches
        self._lemmas: dict[int, dict[Clause, None]] = defaultdict(dict)
        """By the node of their first literal."""

    @property
    def lemmas(self) -> list[Clause]:
        found = (lemma for lemmas in self._lemmas.values() for lemma in lemmas)
        return [*self._circuit.one_state_each(), *found]

    def decide(self, bads: Sequence[int], possible: dict[int, bool]) -> None:
        """Notes whether each can ever be true. If time runs out, what is noted still stands."""
        if not bads:
            return
        plain = self.inductive([bad] for bad in bads)
        if plain:
            self.confirm(plain)
        possible.update(dict.fromkeys(plain, False))
        ruled_out = []
        for bad in dict.fromkeys(bad for bad in bads if bad not in plain):
            if self.never(bad):
                ruled_out.append(bad)
            else:
                possible[bad] = True
        if ruled_out:
            self.confirm([*plain, *ruled_out])
            possible.update(dict.fromkeys(ruled_out, False))

    def rule_out_nearby(self, bads: Sequence[int], possible: dict[int, bool]) -> None:
        """Notes those that cannot be true even if all machines but the nearest may do anything."""
        if len(self._circuit.machines) <= _MACHINES_NEARBY:
            return
        for locality in Localities(self._circuit).around(bads, _DEPTH, _MACHINES_NEARBY):
            cone = Cone(self._circuit, locality.questions, locality.shown)
            key = digest("never", cone.circuit.shape(), cone.roots)
            never = self._recall.piece(key, partial(self._ruled_out_in, cone))
            possible.update({locality.questions[place]: False for place in never})

    def _ruled_out_in(self, cone: Cone) -> list[int]:
        there: dict[int, bool] = {}
        inner = Induction(cone.circuit, self._deadline, self._searches, self._recall)
        inner.decide(cone.roots, there)
        return [place for place, root in enumerate(cone.roots) if not there[root]]

    def inductive(self, groups: Iterable[Sequence[int]]) -> set[int]:
        """The literals of the largest set of groups that needs no further lemma (Houdini)."""
        steps = _Steps(self._circuit, self.lemmas, self._deadline)
        standing = [group for group in groups if not steps.true_at_start(group)]
        while True:
            assumed = [bad for group in standing for bad in group]
            kept = [group for group in standing if not steps.becomes_true(group, assumed)]
            if len(kept) == len(standing):
                return set(assumed)
            standing = kept

    def never(self, bad: int) -> bool:
        """Finds lemmas that rule it out, or finds that it can happen."""
        visible = set(Cone(self._circuit, [bad], visible=()).cut.values())
        while True:
            cone = Cone(self._circuit, [bad], visible)
            answer = self._search(cone)
            if isinstance(answer, pdr.Unreachable):
                for found in answer.lemmas:
                    lemma = tuple(map(cone.outer, found))
                    self._lemmas[lemma[0] >> 1][lemma] = None
                return True
            blamed = {cone.cut[node] for node in answer.needs if node in cone.cut}
            if not blamed:
                return False
            visible |= blamed

    def confirm(self, bads: Collection[int]) -> None:
        if not is_inductive(self._circuit, self.lemmas, bads, self._deadline):
            raise UnsoundProof("the lemmas that the prover found are not inductive")

    def _search(self, cone: Cone) -> pdr.Unreachable | pdr.Reachable:
        known = tuple(
            tuple(map(cone.inner, lemma))
            for node in cone.circuit.latches
            for lemma in self._lemmas.get(cone.outer(2 * node) >> 1, ())
            if all(literal in cone for literal in lemma)
        )
        question = cone.circuit.shape(), cone.roots, known
        if question not in self._searches:
            (bad,), key = cone.roots, digest("lemmas", question)
            answer: pdr.Unreachable | pdr.Reachable
            # Lemmas from an earlier run are only hints: `confirm` checks them like any others.
            if (lemmas := self._recall.get(key)) is not None:
                answer = pdr.Unreachable(tuple(map(tuple, lemmas)))
            else:
                answer = pdr.decide(cone.circuit, bad, known, self._deadline)
                if isinstance(answer, pdr.Unreachable):
                    self._recall.put(key, answer.lemmas)
            self._searches[question] = answer
        return self._searches[question]


def is_inductive(
    circuit: Circuit, lemmas: Sequence[Clause], bads: Collection[int], deadline: float
) -> bool:
    """In a fresh solver: the first step keeps the lemmas and makes no bad literal true, and so
    does any step that follows such a step."""
    if not all(any(literal & 1 for literal in lemma) for lemma in lemmas):
        return False  # Every latch starts at 0.
    steps = _Steps(circuit, lemmas, deadline)
    return not (steps.true_at_start(bads) or steps.breaks(lemmas) or steps.becomes_true(bads, bads))


class _Steps:
    """The first step; and any two steps in a row, from a state that keeps the lemmas."""

    def __init__(self, circuit: Circuit, lemmas: Sequence[Clause], deadline: float) -> None:
        self._flat = flat = Circuit()
        self._first = Frame(circuit, flat, at_start(circuit))
        self._before = Frame(circuit, flat, {})
        self._after = Frame(circuit, flat, self._before.following())
        self._solver = Solver(flat, deadline)
        self._solver.add_all(self._before.each(lemma) for lemma in lemmas)
        self._lemmas_after = [self._after.each(lemma) for lemma in lemmas]

    def true_at_start(self, bads: Iterable[int]) -> bool:
        return self._any(self._first[bad] for bad in bads)

    def breaks(self, lemmas: Iterable[Clause]) -> bool:
        return self._any(self._flat.any_of(self._after.each(lemma)) ^ 1 for lemma in lemmas)

    def becomes_true(self, bads: Iterable[int], assumed: Iterable[int]) -> bool:
        """Assumes that the lemmas are kept, so ask `breaks` first."""
        self._solver.add_all(self._lemmas_after)
        self._lemmas_after = []
        held = self._flat.all_of(self._before[bad] ^ 1 for bad in assumed)
        return self._any((self._after[bad] for bad in bads), held)

    def _any(self, literals: Iterable[int], *assumed: int) -> bool:
        # One at a time: the solver makes heavy work of many unlike questions in one.
        return any(self._solver.possible((*assumed, literal)) for literal in literals)
