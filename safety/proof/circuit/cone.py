"""The piece of a circuit that some literals depend on, as a circuit of its own."""

from collections.abc import Container, Iterable

from safety.proof.circuit.graph import FALSE, Circuit


class Cone:
    """Nodes are numbered as they are met, so that like pieces give circuits of equal shape.

    With `visible`, every other machine may go to any states at any step. That only adds behaviour,
    so what is proved of the cone holds of the whole.
    """

    def __init__(
        self, whole: Circuit, roots: Iterable[int], visible: Container[int] | None = None
    ) -> None:
        self.circuit = Circuit()
        self.cut: dict[int, int] = {}
        """Each input node that stands in for a hidden machine, with that machine's number."""
        self.machines: dict[int, None] = {}
        """The numbers, in the whole, of the machines that are kept."""
        self._whole, self._visible = whole, visible
        self._inner = {0: FALSE}
        self._outer = {0: FALSE}
        self._latches: list[int] = []
        self.roots = tuple(map(self._copy, roots))
        for node in self._latches:  # Grows as it is read.
            self.circuit.set_next(self._inner[node], self._copy(whole.latches[node]))
        for number in self.machines:
            self.circuit.add_machine(map(self.inner, whole.machines[number]))

    def __contains__(self, literal: int) -> bool:
        return literal >> 1 in self._inner

    def inner(self, literal: int) -> int:
        return self._inner[literal >> 1] ^ (literal & 1)

    def outer(self, literal: int) -> int:
        """For an input or a latch of the cone."""
        return self._outer[literal >> 1] ^ (literal & 1)

    def _copy(self, literal: int) -> int:
        inner, gates = self._inner, self._whole.gates
        waiting = [literal >> 1]
        while waiting:
            node = waiting.pop()
            if node in inner:
                continue
            if node not in gates or self._hidden(node):
                self._add_leaf(node)
                continue
            a, b = gates[node]
            if a >> 1 in inner and b >> 1 in inner:
                inner[node] = self.circuit.both(inner[a >> 1] ^ (a & 1), inner[b >> 1] ^ (b & 1))
            else:
                waiting += (node, b >> 1, a >> 1)
        return self.inner(literal)

    def _hidden(self, node: int) -> bool:
        if self._visible is None:
            return False
        number = self._whole.machine_of.get(node)
        return number is not None and number not in self._visible

    def _add_leaf(self, node: int) -> None:
        number = self._whole.machine_of.get(node)
        if node not in self._whole.latches:
            literal = self._note(node, self.circuit.new_input())
            if number is not None:
                self.cut[literal >> 1] = number
            return
        nodes = [node]
        if number is not None and not self._hidden(node):
            self.machines[number] = None
            nodes = [state >> 1 for state in self._whole.machines[number]]
        for latch in nodes:
            self._note(latch, self.circuit.new_latch())
        self._latches += nodes

    def _note(self, node: int, literal: int) -> int:
        self._inner[node], self._outer[literal >> 1] = literal, 2 * node
        return literal
