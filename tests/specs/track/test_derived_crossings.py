import json
import subprocess
from itertools import pairwise

import pytest

from safety.testing.scenarios import play
from specs.checks.national_rules import timing_findings
from specs.errors import InputError
from specs.scenario_file import Scenario
from tests.specs.track.sketches import row, site_text, sketch
from tests.support.processes import FUMIKIRI

# At 20 m/s, 20 s of warning and about 2 s of reaction take between 400 and 500 m.
ROAD = "section road, 20 m, crossing X"
EAST = "section e, 600 m | open end East"
FORKED = (
    "open end West | section w, 600 m | section p, 40 m, points 1 trailing | section near, 100 m"
    f"| {ROAD} | {EAST}",
    "open end North | section n2, 500 m | section n1, 500 m | branch of 1",
)


def tracks_of(site):
    return [(t.approach_a, t.island, t.approach_b) for t in site.crossings["X"].tracks]


def sums(site):
    return {one.subject: one for one in timing_findings(site) if one.subject.startswith("X, ")}


def test_an_approach_takes_the_sections_that_give_the_warning_and_the_next_is_its_outer():
    west = "section w3, 300 m | section w2, 300 m | section w1, 300 m"
    site = sketch(f"open end West | {west} | {ROAD} | {EAST}", rest="rules: us")
    assert tracks_of(site) == [(("w2", "w1"), "road", ("e",))]
    assert site.crossings["X"].tracks[0].outers == ("w3",)
    assert "600 m at 72 km/h takes 30 s" in sums(site)["X, from West"].arithmetic


def test_an_approach_that_is_too_short_fails_its_sum():
    site = sketch(f"open end West | section w, 300 m | {ROAD} | {EAST}", rest="rules: us")
    assert {name: one.passed for name, one in sums(site).items()} == {
        "X, from West": False,
        "X, from East": True,
    }


def test_a_double_line_has_a_sum_only_for_the_way_that_each_track_is_run():
    site = sketch(
        "open end W1 | section a, 600 m | section r1, 20 m, crossing X, one way forward"
        "| section b, 30 m | open end E1",
        "open end W2 | section c, 30 m | section r2, 20 m, crossing X, one way backward"
        "| section d, 600 m | open end E2",
        rest="rules: us",
    )
    assert tracks_of(site) == [(("a",), "r1", ("b",)), (("c",), "r2", ("d",))]
    assert {name: one.passed for name, one in sums(site).items()} == {
        "X, from W1": True,
        "X, from E2": True,
    }


def test_a_road_between_signals_is_closed_by_its_routes_alone():
    site = sketch(
        f"open end West | section w, 600 m | signal A forward | section a, 40 m | {ROAD}"
        f"| section b, 40 m | signal B backward | {EAST}",
        rest="rules: us",
    )
    assert (tracks_of(site), site.crossings["X"].sections) == ([], ("road",))
    assert row(site, "A-East", "crossings") == row(site, "B-West", "crossings") == ("X",)
    text = sums(site)["X, from A"].arithmetic
    assert "20 s of lights before the signal clears, and 40 m at 72 km/h takes 2 s = 22 s" in text


def test_a_train_that_waits_at_a_signal_on_one_side_is_outside_the_approach():
    site = sketch(
        f"open end West | section platform, 600 m | signal A forward | section a, 40 m | {ROAD}"
        f"| {EAST}",
        barriers=True,
    )
    assert tracks_of(site) == [(("a",), "road", ("e",))]
    assert "clears only once the barriers are proved down" in sums(site)["X, from A"].arithmetic
    held_to_rules = sums(site.model_copy(update={"rules": "us"}))["X, from A"]
    assert not held_to_rules.passed
    assert held_to_rules.arithmetic.endswith("takes 2 s = 17 s; us needs at least 20 s")


def test_a_forked_approach_watches_each_branch_as_far_as_the_warning_needs():
    site = sketch(*FORKED, rest="rules: us")
    assert tracks_of(site) == [(("near",), "road", ("e",))]
    assert set(site.crossings["X"].tracks[0].branches_a) == {"p", "w", "n1"}
    assert "740 m at 72 km/h takes 37 s" in sums(site)["X, from West"].arithmetic
    assert "640 m at 72 km/h takes 32 s" in sums(site)["X, from North"].arithmetic


def test_a_road_on_a_reversing_loop_watches_the_stem_once():
    site = sketch(
        "open end West | section w, 600 m | section p, 40 m, points 1 facing | section a, 100 m"
        f"| {ROAD} | section b, 100 m | branch of 1",
        rest="rules: us",
    )
    assert set(site.crossings["X"].tracks[0].watched) == {"w", "p", "a", "road", "b"}
    assert "740 m at 72 km/h takes 37 s" in sums(site)["X, from West"].arithmetic


def test_a_train_that_comes_back_round_a_loop_with_no_signal_is_warned_of():
    site = sketch(
        f"open end West | section w, 600 m | {ROAD} | section near, 100 m"
        "| section p, 40 m, points 1 facing | section l1, 500 m | section l2, 500 m"
        "| section l3, 500 m | branch of 1",
        rest="rules: us",
    )
    assert set(site.crossings["X"].tracks[0].branches_b) == {"p", "l1", "l3"}
    assert "640 m at 72 km/h takes 32 s" in sums(site)["X, from round the loop"].arithmetic


def test_a_road_on_a_circle_too_small_for_a_warning_is_refused():
    with pytest.raises(InputError, match="come round to it again too soon"):
        sketch(
            f"joint J | section p, 40 m, points 1 trailing | section a, 50 m | {ROAD}"
            "| section b, 50 m | section q, 40 m, points 2 facing | joint J",
            "open end West | section w, 600 m | branch of 1",
            "branch of 2 | section e, 600 m | open end East",
        )


def test_a_forked_crossing_is_proved_but_for_its_points_which_no_signal_guards(tmp_path):
    (tmp_path / "site.yaml").write_text(site_text(*FORKED))
    command = [*FUMIKIRI, "verify", "site.yaml", "--json"]
    found = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True).stdout)
    fates = {one["name"]: one["result"] for one in found["properties"]}
    assert fates["no-derailment/1"] == "violated"
    assert fates["road-warned/X"] == "proved"
    others = (one for one in found["properties"] if one["kind"] != "accident")
    assert [one["name"] for one in others if not one["proved"]] == []


@pytest.mark.parametrize("branch", ["w", "n1"])
@pytest.mark.parametrize("way", [1, -1], ids=["coming", "going"])
def test_the_road_is_closed_while_a_train_is_on_either_branch(branch, way):
    site, run = sketch(*FORKED), [branch, "p", "near", "road", "e"][::way]
    closed, opened = ({"wait": "10 s", "expect": {"X.silence": level}} for level in (0, 1))
    steps = [opened, {"set": {run[0]: 0}, "expect": {"X.silence": 0}}, closed]
    for behind, ahead in pairwise(run):
        steps += [{"set": {ahead: 0}}, closed, {"set": {behind: 1}}]
        steps += [opened if ahead == "e" else closed]
    steps += [{"set": {run[-1]: 1}}, opened]
    script = {"format": 1, "name": "Fork", "start": dict.fromkeys(site.sections, 1), "steps": steps}
    failure = play(Scenario.model_validate(script), site)
    assert failure is None, str(failure)
