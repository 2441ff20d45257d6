"""Finds runs that make a literal true: counterexamples, and examples that a proof is not empty.

The solver sees only the machines near each target. Its answers are then run on the whole circuit,
all at once, and where one fails, the machines that got in its way join the next question. So a run
that is returned is a real one, and none is shorter.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from safety.proof.circuit.cone import Cone
from safety.proof.circuit.graph import FALSE, TRUE, Circuit, Frame
from safety.proof.circuit.lanes import Lanes
from safety.proof.solver.sat import Solver

Run = list[frozenset[int]]
"""For each step, the input literals that are 1."""


@dataclass(frozen=True)
class Setting:
    """Where runs start, and what their inputs are unless a target needs otherwise."""

    start: frozenset[int] = frozenset()
    """The latch nodes that are 1."""
    usually_high: frozenset[int] = frozenset()
    never_high: frozenset[int] = frozenset()
    steady: frozenset[int] = frozenset()
    """Inputs that should rather keep their last value."""
    most_steps: int = 1000


def shortest_runs(
    circuit: Circuit, targets: Iterable[int], setting: Setting, deadline: float
) -> dict[int, Run]:
    """Leaves out the targets that no run of `most_steps` reaches."""
    hunts = [_Hunt(circuit, target, setting, deadline) for target in dict.fromkeys(targets)]
    found = {}
    while hunts := [hunt for hunt in hunts if hunt.propose()]:
        seen = _played(circuit, hunts, setting.start)
        missed = []
        for lane, hunt in enumerate(hunts):
            if seen[len(hunt.run) - 1][hunt.target] >> lane & 1:
                found[hunt.target] = hunt.run
            else:
                hunt.widen(seen, lane)
                missed.append(hunt)
        hunts = missed
    return found


def _played(
    circuit: Circuit, hunts: Sequence["_Hunt"], start: frozenset[int]
) -> list[dict[int, int]]:
    watched = [*(2 * node for node in circuit.machine_of), *(hunt.target for hunt in hunts)]
    lanes, seen = Lanes(circuit, len(hunts), start), []
    for step in range(max(len(hunt.run) for hunt in hunts)):
        inputs: dict[int, int] = {}
        for lane, hunt in enumerate(hunts):
            for literal in hunt.run[step] if step < len(hunt.run) else ():
                inputs[literal] = inputs.get(literal, 0) | 1 << lane
        lanes.step(inputs)
        seen.append({literal: lanes[literal] for literal in watched})
    return seen


class _Hunt:
    def __init__(self, circuit: Circuit, target: int, setting: Setting, deadline: float) -> None:
        self.target = target
        self.run: Run = []
        self._circuit, self._setting, self._deadline = circuit, setting, deadline
        self._visible = set(Cone(circuit, [target], visible=()).cut.values())

    def propose(self) -> bool:
        """Sets `run` to one that works if the hidden machines play along."""
        self._cone = cone = Cone(self._circuit, [self.target], self._visible)
        setting, flat = self._setting, Circuit()
        self._solver = solver = Solver(flat, self._deadline)
        outer = {node: cone.outer(2 * node) for node in cone.circuit.inputs}
        fixed = {node: FALSE for node, literal in outer.items() if literal in setting.never_high}
        state = {
            node: TRUE if cone.outer(2 * node) >> 1 in setting.start else FALSE
            for node in cone.circuit.latches
        }
        self._frames: list[Frame] = []
        while len(self._frames) < setting.most_steps:
            self._frames.append(frame := Frame(cone.circuit, flat, state | fixed))
            state = frame.following()
            if len(self._frames) >= len(self.run) and solver.possible(frame.each(cone.roots)):
                self._choose(flat, {n: x for n, x in outer.items() if n not in fixed})
                return True
        return False

    def widen(self, seen: list[dict[int, int]], lane: int) -> None:
        """Takes in the hidden machines that kept the run from its target."""
        cone, unexpected = self._cone, {}
        chosen = set(self._chosen)
        for step, frame in enumerate(self._frames):
            for node, machine in cone.cut.items():
                actual = frame[2 * node] ^ 1 ^ (seen[step][cone.outer(2 * node)] >> lane & 1)
                if actual ^ 1 in chosen:
                    chosen.remove(actual ^ 1)
                    unexpected[actual] = machine
        if self._solver.possible([*self._frames[-1].each(cone.roots), *chosen, *unexpected]):
            raise AssertionError("a cone must behave as the whole circuit does")
        self._visible |= {unexpected[x] for x in self._solver.conflict() if x in unexpected}

    def _choose(self, flat: Circuit, outer: dict[int, int]) -> None:
        """Picks the least eventful of the runs that reach the target in this many steps."""
        cone, setting, frames = self._cone, self._setting, self._frames
        real = {node: literal for node, literal in outer.items() if node not in cone.cut}
        wishes = []
        for node, literal in real.items():
            usual = [frame[2 * node] ^ (literal not in setting.usually_high) for frame in frames]
            if literal in setting.steady:
                usual[1:] = [flat.same(a, b) for a, b in pairwise(usual)]
            wishes += usual
        for node in cone.cut:
            rests_high = self._rests_high(cone.outer(2 * node))
            wishes += [frame[2 * node] ^ (not rests_high) for frame in frames]
        free = [frame[2 * node] for frame in frames for node in outer]
        self._solver.load(free)
        self._solver.most_of(wishes, frames[-1].each(cone.roots))
        self._chosen = self._solver.example(literal >> 1 for literal in free)
        high = set(self._chosen)
        others = setting.usually_high.difference(real.values())
        self.run = [
            others | {literal for node, literal in real.items() if frame[2 * node] in high}
            for frame in frames
        ]

    def _rests_high(self, gate: int) -> bool:
        """The value of a next-state gate while its machine stays where the run starts."""
        circuit = self._circuit
        states = circuit.machines[circuit.machine_of[gate >> 1]]
        state = next(s for s in states if circuit.next(s) >> 1 == gate >> 1)
        return bool((state >> 1 in self._setting.start) ^ (circuit.latches[state >> 1] & 1))
