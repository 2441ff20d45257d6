from dataclasses import replace

import pytest

from benchmarks.proof import line_of_crossings
from safety.gate.invariants import invariants_for
from safety.gate.notation import Invariants, Rule
from safety.gate.standalone import Standalone, free_machine, given
from safety.proof.parts import parts_of
from safety.proof.prover import prove
from safety.proof.results import Kind, Verdict
from specs.site_file import parse_site
from statemachines.machines.emergency import relay_chain
from statemachines.machines.inputs import recovery
from statemachines.machines.level_crossing import override
from statemachines.notation.guards import NEVER, Fact
from statemachines.notation.table import Row, State, Table
from statemachines.wiring import network_for
from tests.mutation.mutants import with_table
from tests.support.sites import crossings

RULE = Rule("rule", "A rule.")
push, top = Fact("push"), Fact("top")


def failures(network, rules, **options):
    return {r.name: r for r in prove(network, rules, **options) if not r.proved}


def ladder(rungs):
    names = [f"rung-{n}" for n in range(rungs + 1)]
    table = Table(
        name="ladder",
        purpose="Climbs one rung for each push.",
        inputs=[push],
        outputs=[top],
        states=[State(name, energises=[top] if name == names[-1] else []) for name in names],
        rows=[
            Row(a, b, when=push, why="") for a, b in zip(names, [*names[1:], names[0]], strict=True)
        ],
        in_service=names[0],
    )
    return free_machine(table)


def rewired(network, name, fact, guard):
    machines = [
        replace(m, inputs={**m.inputs, fact: guard}) if m.name == name else m
        for m in network.machines
    ]
    return replace(network, machines=machines)


@pytest.mark.parametrize("name", ["full", "lights-only", "chain-only"])
@pytest.mark.early
def test_the_shipped_tables_keep_every_invariant(name):
    site = crossings.site(name)
    rules = invariants_for(site)
    results = prove(network_for(site), rules)
    assert [result.name for result in results if not result.proved] == []
    assert {i.name for i in rules.invariants} <= {result.name for result in results}


def test_a_violation_far_from_power_on_is_found_at_its_true_depth():
    machine = ladder(25)
    one = Standalone.of([machine], [RULE.at("it", ~machine[top])])
    (result,) = failures(one.network, one.rules).values()
    assert result.verdict is Verdict.VIOLATED
    assert [step.commands for step in result.trace.steps] == [{given(push).name}] * 25


def test_what_is_left_once_a_fault_is_found_gets_a_short_time_and_is_never_proved(monkeypatch):
    site = parse_site(line_of_crossings(1))
    network = network_for(site)
    (chain,) = (one for one in network.machines if one.table is relay_chain.TABLE)
    deaf = rewired(network, chain.name, relay_chain.notified, NEVER)
    whole = failures(deaf, invariants_for(site))
    monkeypatch.setattr("safety.proof.prover._AFTER_A_FAULT_S", 0)
    hasty = failures(deaf, invariants_for(site))
    assert whole.keys() < hasty.keys()
    assert {one.verdict for one in hasty.values()} == {Verdict.VIOLATED, Verdict.UNDECIDED}
    assert {one.kind for one in hasty.values()} == {Kind.INVARIANT}


def test_with_no_time_everything_is_undecided_and_nothing_proved():
    site = crossings.site("chain-only")
    results = prove(network_for(site), invariants_for(site), limit_s=0)
    assert {result.verdict for result in results} == {Verdict.UNDECIDED}


def test_a_site_that_never_energises_keeps_its_invariants_but_is_not_proved():
    site = crossings.site("chain-only")
    network = rewired(network_for(site), "recovery/lane/chain", recovery.all_good, NEVER)
    found = failures(network, invariants_for(site))
    assert {result.kind for result in found.values()} == {Kind.NOT_EMPTY}
    assert found["can-energise/hut.do0"].verdict is Verdict.VIOLATED


def test_a_latch_that_no_reset_reaches_is_a_dead_end():
    site = crossings.site("chain-only")
    network = rewired(network_for(site), "relay-chain/lane", relay_chain.reset, NEVER)
    (result,) = failures(network, invariants_for(site)).values()
    assert result.name == "returns-to-service/relay-chain/lane"
    assert result.detail == "nothing leads back from dropping, signalling, stuck, unconfirmed"


def test_a_latch_that_a_damaged_store_forgets_is_a_violation():
    site = crossings.site("lights-only")
    forgetful = replace(override.TABLE, if_store_damaged=None)
    network = with_table(network_for(site), override.TABLE, forgetful)
    rules = invariants_for(site)
    held = [history for history in rules.histories if "held" in history.fact.name]
    (result,) = failures(network, Invariants(histories=held)).values()
    assert result.name == "restart-remembers/held/lane"
    close, restart = result.trace.steps
    assert close.commands == {"command/lane/close"}
    assert restart.damaged


def test_crossings_that_share_only_inputs_are_proved_apart():
    site = parse_site(line_of_crossings(3))
    network, rules = network_for(site), invariants_for(site)
    parts = parts_of(network, rules)
    assert [
        {m.name.split("/")[1] for m in part.machines} for part, _ in parts if part.machines
    ] == [
        {"c0"},
        {"c1"},
        {"c2"},
    ]
    assert sum(len(its.invariants) for _, its in parts) == len(rules.invariants)
    assert sum(len(part.derived) for part, _ in parts) == len(network.derived)


def test_an_invariant_across_two_parts_joins_them():
    site = parse_site(line_of_crossings(2))
    across = RULE.at("both", Fact("override/c0:holding") | Fact("override/c1:holding"))
    parts = parts_of(network_for(site), Invariants([across]))
    (joined,) = (part for part, rules in parts if rules.invariants)
    assert {"crossing/c0", "crossing/c1"} <= set(joined.machine)


def test_a_fault_in_one_of_several_like_parts_is_not_hidden_by_the_others():
    panel = "  hut: {link: 'modbus-tcp://127.0.0.1:5020', dead_man: none}"
    chains = [
        f"  c{n}: {{obstruction: {{pbr: hut.do{n}, erpr: hut.di{n}, button: hut.di{n + 3}}}}}"
        for n in range(3)
    ]
    site = parse_site(
        "\n".join(["format: 1", "name: Three", "panels:", panel, "crossings:", *chains])
    )
    network = rewired(network_for(site), "relay-chain/c1", relay_chain.notified, NEVER)
    assert {r.subject.split("/")[-1] for r in failures(network, invariants_for(site)).values()} == {
        "c1"
    }
