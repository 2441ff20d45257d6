"""Proves the invariants that need no lemma, at a cost that a large station can afford.

An invariant that speaks only of the state which a step ends in is also a fact about the state which
the next step starts from. With those facts given, one step is enough, where plain induction needs
two copies of the circuit. Most invariants need not even them, and only the nearest machines.
"""

from collections.abc import Iterable, Iterator, Sequence

from safety.proof.circuit.graph import FALSE, TRUE, Circuit, Clause, Frame, at_start
from safety.proof.solver.sat import Solver

# Each solver costs a few milliseconds to make, and slows with every gate that it holds.
_AT_ONCE = 12
_MOST_NAMED = 80


def never_true(whole: Circuit, kinds: Sequence[Sequence[int]], deadline: float) -> set[int]:
    """The literals that this method rules out. It says nothing of the others.

    They come in groups of one kind, and each group may lean on those before it.
    """
    circuit = whole.copy()
    proof = _Proof(circuit, deadline)
    astray = [
        circuit.all_of(circuit.any_of(map(circuit.next, clause)) for clause in clauses) ^ 1
        for clauses in map(circuit.one_state, range(len(circuit.machines)))
    ]
    standing = {bad for bads in kinds for bad in bads}
    possible = proof.true_at_start([*astray, *sorted(standing)])
    if possible.intersection(astray) or not proof.stay_in_one_state(astray):
        return set()
    standing -= possible
    hard = [list(proof.open_nearby([bad for bad in bads if bad in standing])) for bads in kinds]
    while True:
        hard = [[bad for bad in bads if bad in standing] for bads in hard]
        failed = proof.open_given(hard, sorted(standing))
        standing -= failed
        if all(proof.earlier(bad) is None for bad in failed):  # None of them had been assumed.
            return standing


class _Proof:
    def __init__(self, circuit: Circuit, deadline: float) -> None:
        self._circuit, self._deadline = circuit, deadline
        self._started = [(2 * node,) for node, value in circuit.latches.items() if value == TRUE]
        self._earlier: dict[int, int | None] = {0: FALSE}
        self._earlier |= {v >> 1: 2 * n ^ v & 1 for n, v in circuit.latches.items() if v > TRUE}
        self._plain = {
            number
            for number, states in enumerate(circuit.machines)
            if not self._reach(map(circuit.next, states), {number}, hasty=True)[1]
        }
        """The machines that read no other. They are too small to be worth hiding."""

    def true_at_start(self, bads: Sequence[int]) -> set[int]:
        flat = Circuit()
        first, solver = (
            Frame(self._circuit, flat, at_start(self._circuit)),
            Solver(flat, self._deadline),
        )
        if not solver.possible([flat.any_of(first.each(bads))]):
            return set()
        return {bad for bad in bads if solver.possible([first[bad]])}

    def stay_in_one_state(self, astray: Sequence[int]) -> bool:
        """Takes a literal for each machine. Whatever its guards say, none may be true."""
        circuit = self._circuit
        for machine, literal in enumerate(astray):
            solver = Solver(
                circuit, self._deadline, circuit.conditions.get(machine, ()).__contains__
            )
            solver.add_all(circuit.one_state(machine))
            if solver.possible([literal]) and any(self.open_nearby([literal])):
                return False
        return True

    def open_nearby(self, bads: Sequence[int]) -> Iterator[int]:
        """Those that can be true if every machine that they do not name may do anything."""
        circuit = self._circuit
        for start in range(0, len(bads), _AT_ONCE):
            some = bads[start : start + _AT_ONCE]
            named = {circuit.machine_of[node] for node in self._reach(some, set())[1]}
            if len(named - self._plain) > _MOST_NAMED:
                yield from some
                continue
            machines, hidden = self._reach(some, named | self._plain)
            solver = Solver(circuit, self._deadline, hidden.__contains__)
            solver.add_all([*self._started, *(c for m in machines for c in circuit.one_state(m))])
            either = circuit.any_of(some)
            solver.load([*some, either])
            if solver.possible([either]):
                yield from (bad for bad in some if solver.possible([bad]))

    def open_given(self, kinds: Sequence[Sequence[int]], assumed: Iterable[int]) -> set[int]:
        """Those that can be true after a step that made none of `assumed` true."""
        circuit, failed = self._circuit, set[int]()
        if not any(kinds):
            return failed
        solver = Solver(circuit, self._deadline)
        given = [(was ^ 1,) for bad in assumed if (was := self.earlier(bad)) is not None]
        states = list(circuit.one_state_each())
        solver.add_all([*self._started, *states, *given])
        following: list[Clause] = [tuple(map(circuit.next, clause)) for clause in states]
        for bads in filter(None, kinds):
            solver.load(bads)
            loaded = {clause for clause in following if all(x in solver for x in clause)}
            solver.add_all(sorted(loaded))
            following = [clause for clause in following if clause not in loaded]
            for bad in bads:
                if solver.possible([bad]):
                    failed.add(bad)
                else:
                    solver.add((bad ^ 1,))
        return failed

    def earlier(self, literal: int) -> int | None:
        """Its value in the step before, if the latches tell."""
        circuit, known, waiting = self._circuit, self._earlier, [literal >> 1]
        while waiting:
            if (node := waiting[-1]) in known:
                waiting.pop()
            elif not (joined := circuit.operands(node)):
                known[node] = None
            elif unknown := [x >> 1 for x in joined if x >> 1 not in known]:
                waiting += unknown
            else:
                terms = [was ^ x & 1 for x in joined if (was := known[x >> 1]) is not None]
                known[node] = circuit.all_of(terms) if len(terms) == len(joined) else None
        return None if (was := known[literal >> 1]) is None else was ^ literal & 1

    def _reach(
        self, literals: Iterable[int], shown: set[int], hasty: bool = False
    ) -> tuple[set[int], set[int]]:
        """The machines that are met, and the gates at which the hidden ones are cut off."""
        circuit = self._circuit
        machines, hidden = set[int](), set[int]()
        waiting = list(seen := {literal >> 1 for literal in literals})
        while waiting and not (hasty and hidden):
            number = circuit.machine_of.get(node := waiting.pop())
            if number is not None:
                if node in circuit.gates and number not in shown:
                    hidden.add(node)
                    continue
                machines.add(number)
            fresh = {x >> 1 for x in circuit.operands(node)} - seen
            seen |= fresh
            waiting += fresh
        return machines, hidden
