import asyncio
import json
import multiprocessing
from xml.etree import ElementTree

import pytest

from gateway.bench.testing.player import TRIES, Player, _Disturbed, _Game
from gateway.bench.testing.results import COVERED, UNREACHABLE
from gateway.bench.testing.suite import play_generated, play_scenarios
from gateway.control.cycle import Cycle
from hal.driver import Driver
from safety.testing.events import Give, Run
from safety.testing.generation.covering import plan_for
from safety.testing.generation.plan import Plan
from safety.testing.generation.rest import resting_inputs
from specs.examples import DEMO_SITE
from specs.scenario_file import ScenarioFile
from specs.site_file import load_site, parse_site
from statemachines.notation.network import Command
from tests.support.needs import shared
from tests.support.processes import fumikiri
from tests.support.sites.crossings import CHAIN_ONLY, PLAIN, site


@pytest.mark.slow
def test_the_bench_site_passes_with_every_reachable_row_taken(tmp_path):
    options = ["--json", "--junit", tmp_path / "junit.xml", "--diagrams", tmp_path / "coverage"]
    done = fumikiri("test", shared("sites/bench.yaml"), *options, timeout_s=280, cwd=tmp_path)
    told = json.loads(done.stdout)
    assert (done.returncode, told["passed"], told["failures"]) == (0, True, [])
    assert told["transitions_covered"] == told["transitions_reachable"] > 150
    cases = ElementTree.parse(tmp_path / "junit.xml").findall("testsuite/testcase")
    assert len(cases) == told["cases"]
    assert {case.get("classname") for case in cases} == {"transitions", "walks", "coverage"}
    picture = (tmp_path / "coverage/crossing_mill-lane.svg").read_text()
    assert COVERED in picture
    assert UNREACHABLE in picture


def test_a_site_on_a_serial_line_and_two_more_panels_passes():
    text = CHAIN_ONLY.replace("erpr: hut.di0", "erpr: far.di0").replace("t: hut.di2", "t: desk.di0")
    more = """panels:
  far: {link: "modbus-rtu:///dev/ttyUSB0?baud=115200&parity=N&stop=1"}
  desk: {link: "modbus-rtu-tcp://127.0.0.1:5021"}"""
    player = Player(parse_site(text.replace("panels:", more)))
    results = asyncio.run(play_generated(player, plan_for(player.network), [1]))
    assert results.failed == []
    assert results.taken == results.reachable


@pytest.mark.parametrize(
    ("memory", "ample_bytes", "chosen", "used"),
    [
        ("memory", 0, False, "memory"),
        ("memory", 0, True, "disk"),
        ("memory", 2**62, False, "disk"),
        ("absent", 0, False, "disk"),
    ],
)
def test_a_run_keeps_its_state_in_memory_if_there_is_room_and_no_place_was_chosen(
    tmp_path, monkeypatch, memory, ample_bytes, chosen, used
):
    folders, boot = [], _Game.boot
    for name in ("memory", "disk"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr("gateway.bench.testing.player._IN_MEMORY", str(tmp_path / memory))
    monkeypatch.setattr("gateway.bench.testing.player._AMPLE_BYTES", ample_bytes)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "disk"))
    monkeypatch.delenv("TMPDIR", raising=False)
    if chosen:
        monkeypatch.setenv("TMPDIR", str(tmp_path / "disk"))
    monkeypatch.setattr(_Game, "boot", lambda game: folders.append(game._folder) or boot(game))
    player = Player(parse_site(CHAIN_ONLY))
    played = asyncio.run(player.play(Run("at rest", resting_inputs(player.network), ())))
    assert (played.mismatch, played.disturbance) == (None, None)
    assert {folder.parent for folder in folders} == {tmp_path / used}
    assert list((tmp_path / used).iterdir()) == []


def test_a_lease_does_not_run_out_because_the_run_is_slow(monkeypatch):
    player, agree = Player(load_site(DEMO_SITE)), _Game._agree
    take = Give(Command("lease/siren/orchard", "take"))

    async def slowly(game):
        if game.model.interlocking.runner.state(take.command.subject) == "held":
            await asyncio.sleep(player.site.workers.lease_s + 0.2)
        await agree(game)

    monkeypatch.setattr(_Game, "_agree", slowly)
    played = asyncio.run(player.play(Run("", resting_inputs(player.network), (take,))))
    assert (played.mismatch, played.disturbance) == (None, None)
    assert "held" in {m.row.target for m in played.moves if m.machine == take.command.subject}


def never_drops(drive):
    return lambda self, outputs: drive(self, {n: on for n, on in outputs.items() if on})


@pytest.mark.parametrize("seeds", [[], [7]])
def test_a_driver_that_never_drops_a_coil_gives_a_short_scenario(monkeypatch, seeds):
    player = Player(site("chain-only"), patience_s=0.3)
    plan = Plan(rest=resting_inputs(player.network)) if seeds else plan_for(player.network)
    with monkeypatch.context() as patch:
        patch.setattr(Driver, "drive", never_drops(Driver.drive))
        results = asyncio.run(play_generated(player, plan, seeds))
        (case,) = (case for case in results.failed if case.scenario)
        assert "lane.pbr (hut.do0) is 1, not 0" in case.failure
        assert case.scenario.seed == (seeds[0] if seeds else None)
        assert len(case.scenario.steps) <= 4
        assert b"<failure" in results.junit()
        assert asyncio.run(play_scenarios(player, [ScenarioFile(case.scenario)])).failed
    assert not asyncio.run(play_scenarios(player, [ScenarioFile(case.scenario)])).failed


def test_control_that_ignores_a_lost_link_fails(monkeypatch):
    monkeypatch.setattr(Cycle, "lost", lambda *_: None)
    monkeypatch.setattr(Cycle, "_expire", lambda *_: None)
    player = Player(site("chain-only"), patience_s=0.3)
    results = asyncio.run(play_generated(player, plan_for(player.network), []))
    assert "cut panel hut answers" in results.failed[0].failure


def test_a_row_that_no_run_takes_fails_the_suite():
    player = Player(site("chain-only"))
    plan = plan_for(player.network)
    del plan.runs[3:]
    (case,) = asyncio.run(play_generated(player, plan, [])).failed
    assert "is not taken" in case.failure


SCENARIO = """format: 1
name: The button drops PBR
start: {lane.erpr: 1, lane.button: 1}
steps:
  - {wait: 10 s, expect: {lane.pbr: 1}}
  - set: {lane.button: 0}
    expect: {lane.pbr: 0}
"""


@pytest.mark.parametrize(
    ("old", "new", "status", "said"),
    [
        ("", "", 0, "passed  The button drops PBR (scenarios)"),
        ("button: 0", "button: unknown", 0, "(scenarios on the machines alone)"),
        ("pbr: 0", "pbr: 1", 1, "s.yaml:7: step 2: lane.pbr (hut.do2) is 0, not 1"),
        ("lane.button: 0", "lane.buton: 0", 2, "s.yaml:6: 'lane.buton' is not an input"),
        ("10 s", "10", 2, "s.yaml:5: "),
    ],
)
def test_a_users_scenario(tmp_path, old, new, status, said):
    (tmp_path / "site.yaml").write_text(PLAIN)
    (tmp_path / "s.yaml").write_text(SCENARIO.replace(old, new))
    done = fumikiri("test", "site.yaml", "--scenario", "s.yaml", cwd=tmp_path)
    assert done.returncode == status
    assert said in done.stdout + done.stderr


@pytest.mark.parametrize(("stalls", "said"), [(TRIES, None), (2 * TRIES, "may be too busy")])
def test_a_run_that_a_busy_computer_disturbs_is_played_again_alone(monkeypatch, stalls, said):
    player, play_once = Player(site("chain-only")), Player._play_once
    tries = multiprocessing.get_context("fork").Value("i", 0)

    async def stalling(self, run):
        tries.value += 1
        if tries.value <= stalls:
            raise _Disturbed("panel hut was lost")
        return await play_once(self, run)

    monkeypatch.setattr(Player, "_play_once", stalling)
    plan = Plan(rest=resting_inputs(player.network))
    walk = asyncio.run(play_generated(player, plan, [1])).cases[0]
    assert walk.scenario is None
    assert said in walk.failure if said else walk.failure is None
