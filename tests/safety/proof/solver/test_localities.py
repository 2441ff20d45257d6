"""A proof that sees only the machines nearby may miss a truth, and never passes a falsehood."""

import math
import random

import pytest

from safety.proof.circuit.graph import FALSE, Circuit
from safety.proof.solver import induction, one_step
from safety.proof.solver.localities import Localities
from tests.safety.proof.solver.test_search import fewest_steps, random_circuit


def chain(length, fed):
    """Each machine comes on once the one before it is on. The first does only if it is `fed`."""
    circuit = Circuit()
    feed, ons = circuit.new_input() if fed else FALSE, []
    for _ in range(length):
        off, on = circuit.new_latch(True), circuit.new_latch()
        circuit.set_next(on, circuit.either(on, circuit.both(off, feed)))
        circuit.set_next(off, circuit.both(off, feed ^ 1))
        circuit.add_machine((off, on))
        ons.append(feed := circuit.next(on))
    return circuit, ons


def test_each_question_is_in_one_locality_whose_size_does_not_grow_with_the_line():
    circuit, ons = chain(300, fed=True)
    localities = list(Localities(circuit).around(ons, depth=2, room=20))
    assert sorted(one for some in localities for one in some.questions) == ons
    assert max(len(one.shown) for one in localities) == 20
    assert len(localities) < 30
    for one in localities:
        for machine in map(ons.index, one.questions):
            assert one.shown >= set(range(max(0, machine - 2), machine + 1))


def test_a_cause_at_the_far_end_of_a_line_is_not_lost():
    circuit, ons = chain(300, fed=True)
    assert one_step.never_true(circuit, [ons[-5:]], math.inf) == set()
    induction.Induction(circuit, math.inf, {}).rule_out_nearby(ons[-5:], possible := {})
    assert possible == {}


@pytest.mark.parametrize("room", [1, 2, 3])
def test_nothing_is_ruled_out_that_a_walk_through_every_state_meets(monkeypatch, room):
    monkeypatch.setattr(one_step, "_MACHINES_TO_A_SOLVER", room)
    monkeypatch.setattr(induction, "_MACHINES_NEARBY", room)
    counts = [0, 0]
    for seed in range(60):
        circuit, bads = random_circuit(random.Random(seed))
        induction.Induction(circuit, math.inf, {}).rule_out_nearby(bads, nearby := {})
        for n, ruled_out in enumerate((one_step.never_true(circuit, [bads], math.inf), nearby)):
            assert set(ruled_out).isdisjoint(fewest_steps(circuit))
            counts[n] += len(ruled_out)
    assert all(counts)
