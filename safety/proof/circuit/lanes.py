"""Runs a circuit many times at once: bit n of every value belongs to run n."""

from collections.abc import Mapping

from safety.proof.circuit.graph import Circuit


class Lanes:
    """`start` holds the latch nodes that are 1, in every run."""

    def __init__(self, circuit: Circuit, count: int, start: frozenset[int] = frozenset()) -> None:
        self.all = (1 << count) - 1
        self._circuit = circuit
        self._gates = [(2 * node, a, b) for node, (a, b) in circuit.gates.items()]
        self._latches = {node: self.all if node in start else 0 for node in circuit.latches}
        self._values = [0, self.all] * circuit.size

    def step(self, inputs: Mapping[int, int]) -> None:
        """Inputs are by literal; those left out are 0."""
        values, ones = self._values, self.all
        given = {node: inputs.get(2 * node, 0) for node in self._circuit.inputs}
        for node, value in (given | self._latches).items():
            values[2 * node], values[2 * node + 1] = value, value ^ ones
        for literal, a, b in self._gates:
            values[literal] = value = values[a] & values[b]
            values[literal + 1] = value ^ ones
        self._latches = {node: values[value] for node, value in self._circuit.latches.items()}

    def __getitem__(self, literal: int) -> int:
        """The runs in which it was true in the last step."""
        return self._values[literal]

    def state(self) -> frozenset[int]:
        """Where run 0 now stands, as `start` takes it."""
        return frozenset(node for node, value in self._latches.items() if value & 1)
