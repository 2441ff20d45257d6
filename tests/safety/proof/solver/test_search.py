"""The induction and the search for runs, against a plain walk through every state."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safety.proof.circuit.graph import TRUE, Circuit
from safety.proof.solver.induction import Induction, UnsoundProof, is_inductive
from safety.proof.solver.witness import Setting, shortest_runs


def random_circuit(rng):
    """Two-state machines and loose latches, each reading a few of the others."""
    circuit = Circuit()
    inputs = [circuit.new_input() for _ in range(2)]
    machines = [(circuit.new_latch(True), circuit.new_latch()) for _ in range(4)]
    loose = [circuit.new_latch() for _ in range(2)]
    pool = [*inputs, *loose, *(on for _, on in machines)]

    def term(size):
        return circuit.all_of(x ^ (rng.random() < 0.3) for x in rng.sample(pool, size))

    for off, on in machines:
        rises, falls = circuit.both(off, term(2)), circuit.both(on, term(2))
        circuit.set_next(on, circuit.either(rises, circuit.both(on, falls ^ 1)))
        circuit.set_next(off, circuit.either(falls, circuit.both(off, rises ^ 1)))
        circuit.add_machine((off, on))
        pool.append(circuit.next(on))
    for latch in loose:
        circuit.set_next(latch, circuit.either(term(2), term(2)))
    return circuit, [term(3) for _ in range(4)]


def stepped(circuit, state, high):
    """The literals that hold in this step, and the next state."""
    holds = {TRUE} | {2 * n + (2 * n not in high) for n in circuit.inputs}
    holds |= {2 * n + (n not in state) for n in circuit.latches}
    for node, (a, b) in circuit.gates.items():
        holds.add(2 * node + (a not in holds or b not in holds))
    return holds, frozenset(n for n, value in circuit.latches.items() if value in holds)


def fewest_steps(circuit):
    """For each literal that can ever hold."""
    a, b = (2 * node for node in circuit.inputs)
    fewest, seen, frontier, steps = {}, set(), {frozenset()}, 0
    while frontier:
        seen, steps = seen | frontier, steps + 1
        results = [stepped(circuit, s, high) for s in frontier for high in ([], [a], [b], [a, b])]
        fewest = {literal: steps for holds, _ in results for literal in holds} | fewest
        frontier = {state for _, state in results} - seen
    return fewest


@settings(max_examples=80)
@given(st.randoms(use_true_random=True))
def test_verdicts_are_right_and_runs_are_real_and_shortest(rng):
    circuit, bads = random_circuit(rng)
    fewest, possible = fewest_steps(circuit), {}
    Induction(circuit, math.inf, {}).decide(bads, possible)
    assert possible == {bad: bad in fewest for bad in bads}

    runs = shortest_runs(circuit, bads, Setting(most_steps=max(fewest.values()) + 1), math.inf)
    assert {bad: len(run) for bad, run in runs.items()} == {
        bad: fewest[bad] for bad in bads if bad in fewest
    }
    for bad, run in runs.items():
        state = frozenset()
        for high in run:
            holds, state = stepped(circuit, state, high)
        assert bad in holds


def test_the_final_check_refuses_a_lemma_that_a_step_breaks():
    circuit = Circuit()
    latch = circuit.new_latch()
    circuit.set_next(latch, circuit.new_input())
    assert is_inductive(circuit, [], [], math.inf)
    assert not is_inductive(circuit, [(latch ^ 1,)], [], math.inf)
    assert not is_inductive(circuit, [(latch,)], [], math.inf)
    assert not is_inductive(circuit, [], [latch], math.inf)


def test_a_machine_that_can_be_in_two_states_proves_nothing():
    circuit = Circuit()
    off, on = circuit.new_latch(True), circuit.new_latch()
    circuit.set_next(off, TRUE)
    circuit.set_next(on, circuit.new_input())
    circuit.add_machine((off, on))
    with pytest.raises(UnsoundProof):
        Induction(circuit, math.inf, {}).decide([circuit.both(off, on)], {})
