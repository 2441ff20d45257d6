"""The one-step proof on a station: it must never pass what ABC, or a plain slip, refutes."""

import math
import subprocess
from dataclasses import replace

import pytest

from safety.gate.invariants import invariants_for
from safety.proof.circuit.aiger import aiger
from safety.proof.circuit.encoding import Model
from safety.proof.circuit.graph import Circuit
from safety.proof.solver.one_step import never_true
from statemachines.machines.station import points, route, signal, sub_route
from statemachines.notation.guards import ALWAYS
from statemachines.wiring import network_for
from tests.scenarios import site_of
from tests.support.needs import program

SITE = site_of("station")
STATION_RULES = {
    "no-conflicting-routes",
    "points-thrown-when-free",
    "proceed-is-safe",
    "section-unlocks-in-order",
}


def model_ignoring(fact):
    network = network_for(SITE)
    machines = [
        replace(m, inputs={**m.inputs, fact: ALWAYS}) if any(f is fact for f in m.inputs) else m
        for m in network.machines
    ]
    return Model(replace(network, machines=machines), invariants_for(SITE))


@pytest.mark.parametrize(
    ("fact", "rule"),
    [
        (None, None),
        (route.unlocked, "no-conflicting-routes"),
        (points.clear, "points-thrown-when-free"),
        (signal.way_safe, "proceed-is-safe"),
        (sub_route.went_on, "section-unlocks-in-order"),
    ],
    ids=str,
)
def test_it_agrees_with_abc(tmp_path, fact, rule):
    model = model_ignoring(fact)
    proved = never_true(model.circuit, [[goal.broken for goal in model.goals]], math.inf)
    left = {goal.invariant.rule.id for goal in model.goals if goal.broken not in proved}
    assert rule in left if rule else left.isdisjoint(STATION_RULES)
    model.goals = [
        g for g in model.goals if (g.invariant.rule.id == rule if rule else g.broken in proved)
    ]
    (tmp_path / "site.aig").write_bytes(aiger(model))
    command = [program("berkeley-abc"), "-c", "read site.aig; pdr"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=250).stdout
    assert ("was asserted" if rule else "Property proved") in said


def test_a_claim_that_leans_on_a_false_one_falls_with_it():
    circuit = Circuit()
    first, second = circuit.new_latch(), circuit.new_latch()
    armed = circuit.new_latch()
    circuit.set_next(armed, circuit.new_input())
    circuit.set_next(first, circuit.both(armed, circuit.new_input()))
    circuit.set_next(second, circuit.both(first, circuit.new_input()))
    assert never_true(circuit, [[circuit.next(second)], [circuit.next(first)]], math.inf) == set()
