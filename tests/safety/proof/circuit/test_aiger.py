"""ABC, which shares no code with the prover, must reach the same verdicts."""

import random
import re
import subprocess
from contextlib import suppress

import pytest

from safety.gate.invariants import invariants_for
from safety.gate.standalone import standalones
from safety.proof.circuit.aiger import aiger
from safety.proof.circuit.encoding import RESTART_REMEMBERS, Model
from safety.proof.prover import prove
from safety.proof.results import Kind
from safety.testing.scenarios import play
from safety.verification import counterexample
from statemachines.machines.emergency import relay_chain
from statemachines.machines.level_crossing import crossing, passage
from statemachines.notation.table import TableError
from statemachines.wiring import network_for
from statemachines.wiring.wire_names import Names
from tests.mutation.mutants import mutants_of, with_table
from tests.support import needs
from tests.support.sites import crossings


@pytest.fixture
def abc(tmp_path):
    program = needs.program("berkeley-abc")

    def run(network, rules, engine="pdr"):
        (tmp_path / "model.aig").write_bytes(aiger(Model(network, rules)))
        command = [program, "-c", f"read model.aig; {engine}"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    return run


def assert_agree(abc, site, network):
    """Returns whether it is safe."""
    rules = invariants_for(site)
    broken = [r for r in prove(network, rules) if not r.proved and r.kind is not Kind.NOT_EMPTY]
    assert ("was asserted in frame" if broken else "Property proved") in abc(network, rules)
    if broken:
        frame = re.search(r"asserted in frame (\d+)", abc(network, rules, "bmc3"))[1]
        assert min(len(result.trace.steps) for result in broken) == int(frame) + 1
    for result in broken:
        if result.rule != RESTART_REMEMBERS:
            failure = play(counterexample.scenario(result.trace, "", Names(site)), site, network)
            assert failure.tripped
            # The gate stops at the first violation, which may be another one on the way.
            assert result.name in failure.message or failure.step < len(result.trace.steps)
    return not broken


@pytest.mark.parametrize("name", ["plain", "chain-only"])
def test_abc_proves_the_good_sites(abc, name):
    site = crossings.site(name)
    assert "Property proved" in abc(network_for(site), invariants_for(site))


@pytest.mark.parametrize("name", standalones())
def test_abc_proves_the_standalone_machines(abc, name):
    one = standalones()[name]
    assert "Property proved" in abc(one.network, one.rules)


@pytest.mark.parametrize(
    ("table", "change"),
    [
        (crossing.TABLE, "open -> warning when train: drop the row"),
        (
            passage.TABLE,
            "approaching-from-a -> unsure when unknown or not b_clear: drop not b_clear",
        ),
    ],
    ids=["deaf-crossing", "mask-over-a-train"],
)
def test_abc_finds_the_same_violation_at_the_same_depth(abc, table, change):
    site = crossings.site("lights-only")
    (mutant,) = (mutant for mutant in mutants_of(table) if mutant.change == change)
    assert not assert_agree(abc, site, with_table(network_for(site), table, mutant.table()))


def test_abc_agrees_on_relay_chains_broken_at_random(abc):
    site, verdicts = crossings.site("chain-only"), set()
    for mutant in random.Random(1).sample(list(mutants_of(relay_chain.TABLE)), 10):
        with suppress(TableError):
            network = with_table(network_for(site), relay_chain.TABLE, mutant.table())
            verdicts.add(assert_agree(abc, site, network))
    assert verdicts == {True, False}
