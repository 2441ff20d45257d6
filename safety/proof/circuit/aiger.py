"""Writes a model as binary AIGER, for an independent model checker."""

from collections.abc import Iterable

from safety.proof.circuit.cone import Cone
from safety.proof.circuit.encoding import Model


def aiger(model: Model, also: Iterable[int] = ()) -> bytes:
    """Its one output is true in any step that breaks an invariant, or makes one of `also` true."""
    violation = model.circuit.any_of((*(goal.broken for goal in model.goals), *also))
    cone = Cone(model.circuit, [violation])
    circuit = cone.circuit
    # The format wants inputs, then latches, then gates, numbered in that order.
    order = (0, *circuit.inputs, *circuit.latches, *circuit.gates)
    number = {node: place for place, node in enumerate(order)}

    def renamed(literal: int) -> int:
        return 2 * number[literal >> 1] + (literal & 1)

    counts = len(order) - 1, len(circuit.inputs), len(circuit.latches), 1, len(circuit.gates)
    lines = ["aig " + " ".join(map(str, counts))]
    lines += [str(renamed(literal)) for literal in (*circuit.latches.values(), *cone.roots)]
    data = bytearray("".join(f"{line}\n" for line in lines).encode())
    for node, pair in circuit.gates.items():
        low, high = sorted(map(renamed, pair))
        data += _packed(renamed(2 * node) - high) + _packed(high - low)
    return bytes(data) + b"o0 violation\n"


def _packed(number: int) -> bytes:
    """Seven bits to a byte, lowest first; the top bit says that more follow."""
    packed = bytearray()
    while number > 0x7F:
        packed.append(number & 0x7F | 0x80)
        number >>= 7
    packed.append(number)
    return bytes(packed)
