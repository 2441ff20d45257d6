"""Every figure here is worked out by hand, at 0.5 m/s²."""

import pytest

from specs.checks.layout.releases import longer_times_s, release_findings
from specs.track.graph import Graph
from specs.track.running.legs import Legs
from specs.track.running.stops import Stops
from tests.specs.track.sketches import sketch

LINE = (
    "open end W | section a, 1000 m | signal A forward | section b, 500 m | section c, 300 m{c}"
    "| section d, 150 m{d} | signal B forward | section e, 60 m | section f, 100 m, points 1 facing"
    "| section g, 300 m | buffer E"
)


def line(c="", d="", **options):
    return sketch(LINE.format(c=c, d=d), "branch of 1 | section h, 50 m | buffer S", **options)


def stops_of(site):
    return Stops(site, Legs(Graph(site.layout)))


@pytest.mark.parametrize(
    ("limits", "sections", "seconds"),
    [
        ({}, "cd", 40),  # 20 m/s takes 400 m.
        ({"d": ", 36 km/h"}, "d", 20),  # 10 m/s takes 100 m, whatever came before.
        ({"c": ", 36 km/h"}, "d", 24.49),  # It can be fast only in the last 150 m.
    ],
)
def test_a_train_is_too_near_only_above_the_braking_curve(limits, sections, seconds):
    reach = stops_of(line(**limits)).reach["B"]
    assert ({leg.place for leg in reach.legs}, reach.unseen) == (set(sections), False)
    assert reach.stop.seconds == pytest.approx(seconds + 1, abs=0.01)  # With the dead-man.


def test_a_driver_who_has_passed_a_green_relies_on_the_next_signal():
    reach = stops_of(line(green="A")).reach["B"]
    assert {leg.place for leg in reach.legs} == set("bcd")
    # 14.14 m/s just fails to stop within sight: 750 m at that, and 28.28 s of braking.
    assert reach.stop.seconds == pytest.approx(53.03 + 28.28 + 1, abs=0.01)


def test_a_train_beyond_a_near_open_end_may_be_too_near():
    site = sketch("open end W | section a, 100 m | signal A forward | section b, 90 m | buffer E")
    assert stops_of(site).reach["A"].unseen


@pytest.mark.parametrize(
    ("options", "reached"),
    [
        ({"layout": "overlap: 60 m"}, {("e", "")}),
        ({"layout": "overlap: 61 m"}, {("e", ""), ("f", "1:normal"), ("f", "1:reverse")}),
        ({"speed": "40 km/h"}, {("e", "")}),
        ({"speed": "30 km/h"}, set()),
    ],
)
def test_an_overrun_reaches_what_lies_within_the_overlap(options, reached):
    legs = Legs(Graph(line(**options).layout)).every
    assert {(x.place, "".join(map(str, x.settings))) for x in legs if x.overran} == reached


@pytest.mark.parametrize(
    ("times", "failing"),
    [
        ("approach_release: 42 s, overlap_release: 38 s", []),
        ("approach_release: 41 s, overlap_release: 38 s", ["A, approach", "B, approach"]),
        # 150 m and 200 m take 17.5 s, and braking loses 20 s.
        ("approach_release: 42 s, overlap_release: 37 s", ["B, overlap"]),
    ],
)
def test_check_fails_a_release_that_does_not_outlast_its_stop(times, failing):
    site = line(layout="braking_mps2: 0.5", rest=f"interlocking: {{{times}}}")
    failed = sorted(one.subject for one in release_findings(site) if not one.passed)
    assert failed == [f"signal {words}_release" for words in failing]


def test_with_no_rules_a_short_release_is_only_shown_and_a_longer_one_is_known():
    site = line(speed="252 km/h")  # 70 m/s takes 140 s.
    found = list(release_findings(site))
    assert all(one.passed for one in found)
    assert "which is 21 s more; no rules" in found[0].arithmetic
    assert longer_times_s(site) == dict.fromkeys(
        ("approach_release", "emergency_release", "restart_release"), 150
    )
