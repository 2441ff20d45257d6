"""A result is reused only while nothing that it rests on has changed."""

import asyncio
import json
import os
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from gateway.bench.kept_results import KeptResults
from gateway.bench.testing.player import Mismatch, Played, Player
from gateway.bench.testing.suite import play_generated
from gateway.control import groundwork
from hal.driver import Driver
from safety.gate.notation import Rule
from safety.reuse.kept import Afresh
from safety.testing.generation.covering import plan_for
from safety.testing.script import Expected
from specs.site_file import parse_site
from statemachines.notation import facts
from statemachines.notation.guards import Fact
from tests.support.processes import fumikiri
from tests.support.sites.edits import replaced

SITE = """format: 1
name: Two chains
cycle: 5 ms
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: none}
  far: {link: "modbus-tcp://127.0.0.1:5021", dead_man: none}
crossings:
  lane: {obstruction: {pbr: hut.do0, erpr: hut.di0, button: hut.di1}}
  mill: {obstruction: {pbr: far.do0, erpr: far.di0, button: far.di1}}
"""


def played(text, folder, patience_s=3.0, reuse=True):
    player, kept = Player(parse_site(text), patience_s), KeptResults(folder, "this code")
    kept = kept if reuse else Afresh(kept)
    plan = plan_for(player.network, site=player.site, kept=kept)
    return asyncio.run(play_generated(player, plan, [], kept=kept))


@pytest.fixture(scope="module")
def passed(tmp_path_factory):
    """A cache in which every run of SITE has passed."""
    results = played(SITE, folder := tmp_path_factory.mktemp("kept"))
    assert (results.failed, results.reused) == ([], [])
    return folder


def crossings_of(cases):
    return {name for case in cases for name in ("lane", "mill") if f"/{name}:" in case.name}


def test_after_an_edit_only_the_runs_that_it_touches_are_played(passed):
    results = played(replaced(SITE, ("pbr: far.do0", "pbr: far.do1")), passed)
    assert results.failed == []
    assert results.taken == results.reachable
    assert crossings_of(results.reused) == {"lane"}
    assert crossings_of(set(results.cases) - set(results.reused)) == {"mill"}
    marked = ElementTree.fromstring(results.junit()).findall(".//property[@name='reused']")
    assert len(marked) == len(results.reused)


@pytest.mark.parametrize(
    ("edit", "faulty"),
    [
        (("pbr: hut.do0", "pbr: hut.do7"), lambda driver: 7 in driver._wanted),
        (("button: hut.di1", "button: hut.di7"), lambda driver: 7 in driver._use.inputs),
        (('5020", ', '5020", unit: 7, '), lambda driver: driver._panel.unit == 7),
        (("cycle: 5 ms", "cycle: 7 ms"), lambda driver: driver._cycle_s > 0.006),
    ],
    ids=["a coil", "an input", "a panel", "the cycle"],
)
def test_a_fault_that_only_the_edited_site_shows_is_not_hidden(monkeypatch, passed, edit, faulty):
    """The fault spares start-up, which is played after any edit."""
    drive, play = Driver.drive, Player.play

    def never_drops(self, outputs):
        drive(self, {number: on for number, on in outputs.items() if on or not faulty(self)})

    async def but_for_start_up(self, run):
        return Played() if run.name.startswith("the gateway starts") else await play(self, run)

    monkeypatch.setattr(Driver, "drive", never_drops)
    monkeypatch.setattr(Player, "play", but_for_start_up)
    monkeypatch.setattr("gateway.bench.testing.suite.SHRINKING_TRIES", 0)
    for _ in range(2):  # Nor is a failure kept as a pass.
        assert "is 1, not 0" in played(replaced(SITE, edit), passed, 0.3).failed[0].failure


def test_a_run_that_has_passed_is_still_held_to_the_gate(monkeypatch, passed):
    rules_for = groundwork.invariants_for

    def stricter(site):
        rules, pressed = rules_for(site), Fact("far.di1=0") & facts.was(Fact("far.di1=1"))
        added = Rule("planted", "Nobody presses.").at("mill", ~pressed)
        return replace(rules, invariants=[*rules.invariants, added])

    monkeypatch.setattr(groundwork, "invariants_for", stricter)
    monkeypatch.setattr("gateway.bench.testing.suite.SHRINKING_TRIES", 0)
    assert "planted/mill is violated" in played(SITE, passed).failed[0].failure


def test_a_failure_with_reuse_off_withdraws_the_earlier_pass(monkeypatch, passed, tmp_path):
    async def failing(player, run):
        return Played(
            mismatch=Mismatch(0, "planted", Expected(dict.fromkeys(player.network.coils, True)))
        )

    folder = shutil.copytree(passed, tmp_path / "kept")
    monkeypatch.setattr(Player, "play", failing)
    assert played(SITE, folder).failed == []
    assert played(SITE, folder, reuse=False).failed
    assert played(SITE, folder).failed


def test_a_process_that_dies_is_no_pass(monkeypatch, tmp_path):
    monkeypatch.setattr(Player, "play", lambda *_: os._exit(0))
    with pytest.raises(RuntimeError, match="has died"):
        played(SITE, tmp_path)


def test_the_command_says_what_it_reused_and_can_be_told_not_to(tmp_path):
    (tmp_path / "site.yaml").write_text(SITE.partition("  mill:")[0])

    def run(*options):
        return fumikiri("test", "site.yaml", "--walks", "1", *options, cwd=tmp_path).stdout

    first = json.loads(run("--json"))
    assert (first["passed"], first["reused"]) == (True, [])
    runs = first["cases"] - 1  # The last is the count of coverage.
    assert f"Reused: {runs} of the tests" in run()
    assert json.loads(run("--json", "--no-reuse")) == first
