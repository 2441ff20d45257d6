"""Good layouts are proved against trains, and each kind of accident is found and told."""

import time

import pytest

from safety.accidents.judgement import judged
from safety.gate.notation import Invariants
from safety.proof.results import Kind, Verdict
from safety.testing.scenarios import play
from specs.examples import CROSSING_SITE, DEMO_SITE, LOOP_SITE
from specs.scenario_file import Scenario
from specs.site_file import load_site, parse_site
from statemachines import wiring
from statemachines.machines.level_crossing import passage
from statemachines.machines.station import lock_ahead, route, sub_route
from statemachines.notation.guards import ALWAYS, NEVER
from statemachines.wiring.loom import Loom
from statemachines.wiring.station.locks import Locks
from statemachines.wiring.station.trains import TrainWiring
from tests.safety.gate.test_rules_left_out import instead, tied
from tests.specs.track.sketches import sketch

pytestmark = pytest.mark.logic

LOOP = LOOP_SITE.read_text()
DIAMOND = (
    "open end W | section w, 400 m | signal A forward | section x, 30 m, diamond X"
    "| section e, 300 m, one way forward | open end E",
    "open end S | section s, 400 m | signal B forward | section s2, 30 m | across X forward"
    "| section n, 300 m, one way forward | open end N",
)
# The route to B has one section, and beyond B lie a road and then points.
SHORT = (
    "open end W | section w, 400 m | signal A forward | section a, 200 m | signal B forward"
    "| section road, 20 m, crossing X | section p, 40 m, points 1 trailing"
    "| section e, 400 m, one way forward | open end E",
    "open end S | section s, 400 m | signal C forward | branch of 1",
)


def judge(site, limit_s=200):
    return judged(site, wiring.network_for(site), time.monotonic() + limit_s, lambda _: None)


def unproved(found):
    return [one.name for one in found.results if not one.proved]


def short():
    return sketch(*SHORT, layout="overlap: 60 m", speed="40 km/h")


@pytest.mark.parametrize("path", [CROSSING_SITE, LOOP_SITE, DEMO_SITE], ids=lambda path: path.stem)
def test_each_example_is_proved_at_every_section_points_road_and_route(path):
    site = load_site(path)
    found = judge(site)
    assert unproved(found) == []
    wanted = {f"no-collision/{name}" for name in site.sections}
    wanted |= {f"no-derailment/{name}" for name in site.points}
    wanted |= {f"road-warned/{name}" for name in site.crossings}
    wanted |= {f"train-runs-through/{name}" for name in site.routes or ("from West", "from East")}
    assert {one.name for one in found.results} == wanted


def test_a_diamond_a_short_route_and_a_road_in_an_overlap_are_proved():
    assert unproved(judge(sketch(*DIAMOND, speed="40 km/h"))) == []
    assert unproved(judge(short())) == []


def test_a_train_runs_from_a_signal_whose_own_section_has_a_road():
    site = sketch(
        "open end W | section w, 400 m | signal A forward | section a, 200 m, crossing X"
        "| signal B forward | section e, 400 m, one way forward | open end E"
    )
    assert unproved(judge(site)) == []


def test_coupled_points_stay_locked_for_an_overrun_once_the_train_has_left_their_other_end():
    site = sketch(
        "open end W | section w, 600 m | signal A forward"
        "| section p, 50 m, points 1a facing, worked by 1 | section m, 300 m | signal B forward"
        "| section q, 50 m, points 1b facing, worked by 1 | section e, 400 m, one way forward"
        "| open end E",
        "branch of 1a | section s, 100 m | buffer S",
        "branch of 1b | section t, 100 m | buffer T",
    )
    assert unproved(judge(site)) == []


def test_a_row_that_leaves_out_a_diamond_gives_a_collision_from_the_flank():
    row = "{entry: B, exit: N, sections: [s2, n], approach: [s]}"
    site = sketch(*DIAMOND, speed="40 km/h", rest=f"stations: {{st: {{routes: {{B-N: {row}}}}}}}")
    (story,) = judge(site).stories
    assert str(story.accident) == "no-collision/x"
    assert story.scenes[-1].words.endswith("from the flank")
    assert story.scenes[-1].trains["x"] == (1, 2)
    assert story.causes[0].path == ("stations", "st", "routes", "B-N")
    assert "no-collision/x" in play(story.scenario, site).message
    assert play(story.scenario, sketch(*DIAMOND, speed="40 km/h")) is None


@pytest.mark.parametrize(
    ("key", "was", "words"),
    [("approach_release", "30 s", "is too near to stop"), ("overlap_release", "45 s", "overruns")],
)
def test_a_release_that_is_shorter_than_the_stop_lets_points_move_before_a_train(
    monkeypatch, key, was, words
):
    # So that the solver's short story comes first on a busy machine too.
    monkeypatch.setattr("safety.accidents.finding.hunt._GATES_A_SECOND", 500)
    story, *_ = judge(parse_site(LOOP.replace(f"{key}: {was}", f"{key}: 20 s"))).stories
    assert story.accident.harm == "no-derailment"
    assert any(words in scene.words for scene in story.scenes)
    assert [cause.path for cause in story.causes] == [("interlocking", key)]


def test_a_timer_that_is_wired_to_a_short_time_is_an_accident(monkeypatch):
    add = Loom.add

    def miswired(loom, table, *rest, **timers_s):
        wrong = {"approach_release": loom.site.interlocking.clear_confirm_s}
        return add(loom, table, *rest, **timers_s | (wrong if table is route.TABLE else {}))

    monkeypatch.setattr(Loom, "add", miswired)
    story, *_ = judge(parse_site(LOOP)).stories
    assert "6 s pass" in [scene.words for scene in story.scenes]


def test_an_open_end_that_leads_to_points_with_no_signal_is_blamed():
    site = sketch(
        "open end W | section w, 400 m | signal A forward | section p, 40 m, points 1 trailing"
        "| section e, 400 m, one way forward | open end E",
        "open end Yard | section y, 100 m | branch of 1",
    )
    story, *_ = judge(site).stories
    assert story.causes[0].path == ("layout", "tracks", "t2", 0)
    assert story.scenes[0].words == "train 1 comes in from Yard, into y"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("site", "undo"),
    [
        (lambda: parse_site(LOOP), instead(Locks, "overrun_onto", lambda *_, **__: NEVER)),
        (short, tied(route, approach_clear=ALWAYS)),
        (lambda: parse_site(LOOP), tied(lock_ahead, in_reach=NEVER)),
        (lambda: load_site(CROSSING_SITE), tied(passage, a_clear=ALWAYS, island_clear=ALWAYS)),
        (lambda: parse_site(LOOP), tied(sub_route, given_up=ALWAYS, empty=ALWAYS)),
    ],
    ids=["overrun", "approach", "ahead", "island", "locks"],
)
def test_a_rule_taken_out_of_the_wiring_ends_in_an_accident(monkeypatch, site, undo):
    undo(monkeypatch)
    assert judge(site()).stories


@pytest.mark.parametrize(
    "undo",
    [
        instead(TrainWiring, "_may_arrive", lambda *_: NEVER),
        instead(Locks, "overrun_into", lambda *_: NEVER),
    ],
    ids=["arrival", "road"],
)
def test_a_train_that_passes_its_signal_after_a_restart_still_has_its_overlap(monkeypatch, undo):
    times = "{approach_release: 30 s, emergency_release: 30 s, restart_release: 30 s}"
    site = sketch(*SHORT, layout="overlap: 60 m", speed="40 km/h", rest=f"interlocking: {times}")
    steps = [{"wait": "60 s"}, {"railway": "stand A"}, {"command": "route/A-B.set"}]
    steps += [{"wait": "30 s", "expect": {"A.proceed": 1}}, {"restart": "intact"}, {"wait": "20 s"}]
    steps += [{"railway": "advance w"}, {"wait": "15 s"}, {"railway": "overrun B"}]
    scenario = Scenario.model_validate({"format": 1, "steps": steps})
    assert play(scenario, site) is None
    undo(monkeypatch)
    assert "road-warned/X" in play(scenario, site, rules=Invariants()).message


def test_a_signal_that_never_clears_is_safe_but_not_proved(monkeypatch):
    tied(route, points_set=NEVER)(monkeypatch)
    found = judge(parse_site(LOOP))
    assert all(one.proved for one in found.results if one.kind is Kind.ACCIDENT)
    assert set(unproved(found)) == {f"train-runs-through/{n}" for n in parse_site(LOOP).routes}


def test_with_no_time_nothing_is_proved():
    assert {one.verdict for one in judge(parse_site(LOOP), 0).results} == {Verdict.UNDECIDED}


def test_a_route_of_four_sections_with_an_overlap_of_three_is_proved():
    site = sketch(
        "open end W | section w, 900 m | signal A forward | section a1, 300 m | section a2, 300 m"
        "| section a3, 300 m | section a, 300 m | signal B forward | section b1, 60 m"
        "| section b2, 60 m, points 1 trailing | section b3, 100 m | section b, 800 m"
        "| signal C forward | section c1, 100 m | section c, 900 m, one way forward | open end E",
        "buffer S | section s, 200 m | signal D forward | branch of 1",
    )
    assert unproved(judge(site, limit_s=60)) == []
