"""Many unlike circuits share one memory, and none may get another's answer."""

import math
import random

from safety.proof.circuit.graph import Circuit
from safety.proof.solver import induction, one_step
from safety.proof.solver.enquiry import Enquiry
from safety.proof.solver.recall import Recall
from safety.reuse.kept import digest
from tests.safety.proof.solver.test_search import fewest_steps, random_circuit
from tests.safety.verification.test_reuse import InMemory


def answers(circuit, bads, recall):
    prover = induction.Induction(circuit, math.inf, {}, recall)
    prover.rule_out_nearby(bads, nearby := {})
    prover.decide(bads, possible := {})
    return one_step.never_true(circuit, [bads], math.inf, recall), nearby, possible


def test_a_claim_that_is_negated_gets_the_answer_of_a_fresh_proof(monkeypatch):
    monkeypatch.setattr(one_step, "_MACHINES_TO_A_SOLVER", 2)
    monkeypatch.setattr(induction, "_MACHINES_NEARBY", 2)
    kept, reused, altered = InMemory(), 0, 0
    for seed in range(40):
        circuit, bads = random_circuit(random.Random(seed))
        before = answers(circuit, bads, Recall(kept))
        edited = [bads[0] ^ 1, *bads[1:]]
        after = answers(circuit, edited, recall := Recall(kept))
        assert after == answers(circuit, edited, Recall())
        assert answers(circuit, bads, Recall(kept)) == before
        assert before[0].isdisjoint(fewest_steps(circuit))
        reused += recall.pieces[True]
        altered += after[2][edited[0]] != before[2][bads[0]]
    assert reused
    assert altered


def ruled_out(recall, *, given, hidden=False, spare_inputs=0):
    """Whether `a and b` must be false."""
    circuit = Circuit()
    for _ in range(spare_inputs):
        circuit.new_input()
    a, b = circuit.new_input(), circuit.new_input()
    enquiry = Enquiry(circuit, lambda _: hidden)
    enquiry.add((a ^ (not given),))
    enquiry.ask([circuit.both(a, b)])
    return bool(enquiry.ruled_out(math.inf, recall))


def test_an_answer_is_taken_again_only_with_the_same_assumptions_and_the_same_gates_hidden():
    assert ruled_out(Recall(kept := InMemory()), given=False)
    assert not ruled_out(later := Recall(kept), given=True)
    assert not ruled_out(later, given=False, hidden=True)
    assert later.pieces == {False: 2}
    assert ruled_out(later, given=False, spare_inputs=3)
    assert later.pieces == {False: 2, True: 1}


def test_equal_data_has_one_key_however_it_was_made():
    shared = [1, "free"]
    assert digest([shared, shared]) == digest([[1, "free"], [1, "".join(["fr", "ee"])]])
    assert digest([[1], [2, 3]]) != digest([[1, 2], [3]])
