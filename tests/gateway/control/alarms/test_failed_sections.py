"""Sections that are occupied with no train, judged by where the simulator's trains are."""

import random
from contextlib import suppress

import pytest

from gateway.demo.terminus.day import Day
from gateway.demo.terminus.failure_day import FailureDay
from gateway.simulation.actions import ActionRefusedError
from specs.formats.layouts.importing import import_layout
from specs.site_file import load_site, parse_site
from statemachines.wiring.station.locks import Locks
from tests.safety.physical import days, railway
from tests.support.needs import ROOT, shared
from tests.support.sites import crossings, junction, terminus
from tests.support.sites.simulated import Simulated
from tests.support.sites.two_boxes import TwoBoxes
from tests.support.sites.watched import Watched

pytestmark = pytest.mark.logic
SITES = {
    "crossing": lambda: parse_site(crossings.PLAIN),
    "written": lambda: parse_site(terminus.TEXT),
    "junction": lambda: parse_site(junction.TEXT),
    "no platform": lambda: parse_site(junction.TEXT.replace(", platform 1", "")),
    "demo": lambda: load_site(ROOT / "specs/examples/demo.yaml"),
    "drain": lambda: parse_site(import_layout(shared("data/layouts/ts2/drain.json")).text),
}


class Line(Simulated):
    """The detectors of the sections in `stuck` read occupied."""

    def __init__(self, name, stuck=(), failed_before=()):
        site, self.stuck = SITES[name](), set(stuck)
        super().__init__(site, tick_s=0.25)
        contacts = self.world.contacts
        self.world.contacts = lambda: (
            contacts() | {site.sections[one].clear: False for one in self.stuck}
        )
        self.run(1)
        self.watch = Watched(site, self.box, failed_before)
        self.run(1)


@pytest.mark.parametrize(
    ("site", "section"),
    [("crossing", "island"), ("written", "p"), ("junction", "d2"), ("junction", "yard")],
)
def test_occupancy_from_nowhere_is_a_failure_until_it_has_stayed_clear(site, section):
    line = Line(site)
    line.stuck = {section}
    line.run(0.5)
    line.stuck = set()
    line.run(10)
    assert line.watch.raised == []
    for stuck, seconds in ((True, 3), (False, 0.5), (True, 3)):
        line.stuck = {section} if stuck else set()
        line.run(seconds)
        assert line.watch.failed == {section}
    line.stuck = set()
    line.run(7)
    assert (line.watch.raised, line.watch.failed) == ([section], set())


def test_vehicles_that_stand_at_the_start_are_no_failure_but_a_known_failure_stays_one():
    assert Line("junction", {"d2", "yard"}, failed_before={"d2", "u2"}).watch.raised == ["d2", "u2"]
    line = Line("junction", {"d2", "yard"}, failed_before={"d2", "u2"})
    line.run(7)
    assert line.watch.failed == {"d2"}


def test_a_train_that_waits_at_a_red_signal_does_not_explain_the_section_beyond():
    line = Line("junction")
    line.world.railway.send_train("D1")
    line.run(100)
    assert line.world.occupied() == {"d1"}
    line.stuck = {"d2"}
    line.run(3)
    assert line.watch.raised == ["d2"]


def test_a_section_that_stays_occupied_behind_its_train_has_failed():
    line = Line("junction")
    line.world.railway.send_train("D1")
    line.give("route/D1-Stop", "set")
    while "d2" not in line.world.occupied():
        line.run(0.25)
    line.stuck = {"d2"}
    while "d2" in line.world.occupied():
        assert line.watch.raised == []
        line.run(0.25)
    line.run(150)
    assert (line.world.occupied(), line.watch.raised) == ({"yard"}, ["d2"])


@pytest.mark.parametrize(("stays_s", "raised"), [(25, []), (35, ["island"])])
def test_so_has_one_whose_train_left_by_an_open_end_unless_it_has_set_back(stays_s, raised):
    line = Line("crossing")
    for stuck in ("west", "west island", "island", "island east"):
        line.stuck = set(stuck.split())
        line.run(8)
    for stuck, seconds in (({"island"}, stays_s), ({"island", "west"}, 60)):
        line.stuck = stuck
        line.run(seconds)
    assert line.watch.raised == raised


def test_wagons_that_are_left_where_a_route_ends_are_no_failure():
    line = Line("no platform")
    for step in (
        "d1",
        "D1-D3",
        "d1 d2",
        "d2 d3",
        "d3 d4",
        "d4",
        "D3-East",
        "d4 d5",
        "d4 d5 d6",
        "d4 d6",
    ):
        if step[0] == "D":
            line.give(f"route/{step}", "set")
        else:
            line.stuck = set(step.split())
        line.run(8)
    line.run(60)
    assert line.watch.raised == []


def test_a_vehicle_that_runs_with_no_authority_is_not_an_alarm_for_each_section():
    line, way = Line("junction"), ["d2", "d3", "spur", "trap", "yard"]
    for n in range(len(way)):
        line.stuck = set(way[max(0, n - 2) : n + 1])
        line.run(4)
    assert line.watch.raised == way[:2]


def test_a_train_that_vanishes_and_is_seen_again_is_no_failure():
    line = Line("junction")
    line.world.railway.send_train("D1")
    line.give("route/D1-Stop", "set")
    line.run(150)
    line.world.occupied, occupied = set, line.world.occupied
    line.run(30)
    assert [alarm.name for alarm in line.box.alarms] == ["out-of-order"]
    line.world.occupied = occupied
    line.run(10)
    assert line.watch.raised == []


@pytest.mark.parametrize("name", SITES)
def test_ordinary_traffic_raises_none(name):
    line, dice = Line(name), random.Random(1)
    world, routes = line.world, line.world.site.routes
    locks = Locks(world.site)
    for _ in range(100):
        with suppress(ActionRefusedError):
            if dice.random() < 0.2 and world.railway.starts:
                world.railway.send_train(dice.choice(list(world.railway.starts)))
            elif not routes:
                world.send_train(world.lines[0], dice.random() < 0.5)
        occupied = world.occupied()
        if onward := [n for n, r in routes.items() if occupied & locks.in_rear(r.entry)]:
            line.give(f"route/{dice.choice(onward)}", "set")
        line.run(6)
    assert len(line.passed) > 3
    assert line.watch.raised == []


@pytest.mark.parametrize("seed", range(3))
def test_nor_do_trains_that_stop_turn_and_set_back_on_a_track_of_their_own(seed, monkeypatch):
    watches, dice = [], random.Random(seed)

    class WatchedRailway(railway.Railway):
        def __init__(self, *gateway):
            super().__init__(*gateway)
            watches.append(Watched(railway.SITE, self.model.interlocking))

    monkeypatch.setattr(days, "Railway", WatchedRailway)
    deeds = dice.choices(days.deeds_for([]), k=80)
    moves = [(deed, dice.randrange(10_000), dice.choice(days.PAUSES_S)) for deed in deeds]
    assert days.play(railway.gateway(), moves, troubled=False)["passed"]
    assert watches[0].raised == []


@pytest.mark.parametrize(("day", "failing"), [(Day, []), (FailureDay, ["east"])])
def test_the_demo_days_raise_one_only_for_the_detector_that_is_made_to_fail(day, failing):
    both = TwoBoxes(day)
    elm, fir = (Watched(box.site, box.interlocking) for box in both.boxes.values())
    both.play()
    assert (elm.raised, fir.raised) == (failing, [])
