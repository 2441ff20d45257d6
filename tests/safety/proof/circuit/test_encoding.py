"""The circuit that is proved must be the machine that runs."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safety.gate.gate import Gate
from safety.gate.invariants import invariants_for
from safety.gate.notation import History, Invariants, Rule, history_fact
from safety.gate.standalone import Standalone, free_machine
from safety.gate.standalone import given as free
from safety.proof.circuit.encoding import RESTART_REMEMBERS, Model
from safety.proof.circuit.lanes import Lanes
from safety.proof.results import Trace
from safety.proof.usefulness import resting_zeros
from safety.verification.counterexample import played
from statemachines.catalogue import tables
from statemachines.notation.guards import And, Fact, Not, elapsed
from statemachines.notation.table import TableError
from statemachines.runner.runner import Runner
from statemachines.wiring import network_for
from tests.support.sites import crossings

SEEDS = st.randoms(use_true_random=True)


def assert_same(model, choose, steps):
    """`choose` is given the machines' states, and returns the input literals that are 1."""
    network, circuit = model.network, model.circuit
    lanes, stimuli, expected = Lanes(circuit, 1), [], []
    states = {machine.name: machine.table.initial for machine in network.machines}
    goals = [goal for goal in model.goals if goal.invariant in model.rules.invariants]
    for _ in range(steps):
        high = choose(states)
        lanes.step(dict.fromkeys(high, 1))
        states = {}
        for machine, latches in model.states.items():
            (states[machine],) = (s for s, x in latches.items() if lanes[circuit.next(x)])
        names = [*network.output_facts, *network.derived]
        stimuli.append(model.inputs.stimulus(high))
        expected.append(
            (
                states,
                {name: bool(lanes[model.literals[name]]) for name in names},
                [row for taken in model.taken.values() for row, x in taken if lanes[x]],
                {goal.invariant.name for goal in goals if lanes[goal.broken]},
            )
        )
    gate = stored = None
    run = played(Trace(network, tuple(stimuli)))
    for stimulus, (states, values, rows, broken) in zip(stimuli, expected, strict=True):
        if stimulus.restart or not gate:
            kept = network.after_damage() if stimulus.damaged else stored
            gate = Gate(model.rules, Runner(network, kept).resting_outputs())
        runner, step = next(run)
        stored = runner.latches()
        assert runner.states() == states
        assert {name: runner.values[name] for name in values} == values
        assert [move.row for move in step.moves] == rows
        # The gate speaks up when an invariant breaks, not in every step that it stays broken.
        refused = {invariant.name for invariant in gate.check(step.changed)}
        assert refused <= broken
        if broken:
            assert refused == broken
            return


def make_hold(guard, value, facts, rng):
    if isinstance(guard, Fact):
        facts[guard.name] = value
    elif isinstance(guard, Not):
        make_hold(guard.term, not value, facts, rng)
    elif isinstance(guard, And) == value:
        for term in guard.terms:
            make_hold(term, value, facts, rng)
    elif guard.terms:
        make_hold(rng.choice(guard.terms), value, facts, rng)


@pytest.mark.parametrize("name", tables())
@settings(max_examples=12)
@given(rng=SEEDS)
def test_runner_and_encoding_agree_on_every_table(name, rng):
    table = tables()[name]
    machine = free_machine(table, **dict.fromkeys(table.timers, 1.0))
    model = Model(Standalone.of([machine], []).network, Invariants())
    inputs = model.inputs
    literals = {fact.name: inputs.given[free(fact).name] for fact in table.inputs}
    if table.timers:
        literals[elapsed.name] = inputs.elapsed[name]

    def choose(states):
        facts = {fact: rng.random() < 0.5 for fact in literals}
        rows = table.rows_from[states[name]]
        # Long guards seldom hold by chance, so most steps aim at a row.
        if rows and rng.random() < 0.8:
            aim = rng.randrange(len(rows))
            for row in rows[: aim + 1]:
                make_hold(row.when, row is rows[aim], facts, rng)
        high = {literals[fact] for fact, holds in facts.items() if holds}
        chances = {inputs.restart: 0.05, inputs.damaged: 0.3}
        return high | {literal for literal, chance in chances.items() if rng.random() < chance}

    assert_same(model, choose, 60)


@pytest.mark.parametrize("name", crossings.TEXTS)
@settings(max_examples=5)
@given(rng=SEEDS, spoil=st.booleans())
def test_runner_gate_and_encoding_agree_on_whole_sites(name, rng, spoil):
    site = crossings.site(name)
    network, rules = network_for(site), invariants_for(site)
    if spoil:
        never = Rule("never", "").at("it", ~rng.choice(rules.histories).fact)
        rules = Invariants([*rules.invariants, never], rules.histories)
    model = Model(network, rules)
    inputs, resting, astray = model.inputs, resting_zeros(model, float("inf")), set()
    chances = dict.fromkeys([*inputs.faults(), *inputs.given.values()], 0.15 / len(inputs.faults()))
    chances |= dict.fromkeys([*inputs.elapsed.values(), inputs.damaged], 0.6)

    def choose(_states):
        astray.difference_update([zero for zero in sorted(astray) if rng.random() < 0.2])
        if rng.random() < 0.4:
            astray.add(rng.choice(list(inputs.zero.values())))
        return resting ^ astray | {x for x, chance in chances.items() if rng.random() < chance}

    assert_same(model, choose, 80)


def test_an_invariant_that_reads_an_undriven_signal_is_refused():
    network = network_for(crossings.site("chain-only"))
    with pytest.raises(TableError, match="nothing drives the fact misspelt"):
        Model(network, Invariants([Rule("r", "").at("it", Fact("misspelt"))]))


def test_a_history_restored_from_the_store_brings_an_obligation():
    network = network_for(crossings.site("chain-only"))
    latched = Fact("relay-chain/lane:latched")
    histories = [History(history_fact("h", "lane"), latched, starts_as=latched)]
    (goal,) = Model(network, Invariants(histories=histories)).goals
    assert goal.invariant.rule == RESTART_REMEMBERS
