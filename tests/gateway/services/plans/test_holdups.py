"""Why route setting has not set a route, on the example line."""

from dataclasses import astuple, replace
from datetime import date

import pytest

from gateway.demo.timetable import demo_plan
from gateway.services.plans.days.guests import invite
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.edits import Window
from gateway.services.plans.route_setting import RouteSetter
from gateway.services.plans.service import sighted
from gateway.services.plans.timetable import Report, Timetable
from tests.gateway.services.plans.test_closing_the_loop import NOON_UTC_S, committed
from tests.gateway.services.plans.test_false_detection import Described
from tests.support.services.plans import X, at, edit

pytestmark = pytest.mark.logic


class Routed(Described):
    """E01 comes up to A1, with routes set from the plan."""

    def __init__(self):
        super().__init__()
        self.timetable = Timetable(demo_plan(self.site, NOON_UTC_S + 16))
        self.timetable.start_utc_s = -at("12:00")  # The describer's clock starts at noon.
        self.setter = RouteSetter(self.locks)

    def held(self, seconds):
        """Each different list of holdups in that time."""
        seen = []
        for _ in range(seconds):
            while self.describer.sightings:
                self.timetable.actuals |= sighted(self.timetable, self.describer.sightings.pop(0))
            berths, leaving = self.describer.for_routing(self.now_s)
            now_s = at("12:00") + self.now_s
            for name, key in self.setter.wanted(
                self.timetable, berths, self.states, now_s, leaving
            ):
                self.give(f"route/{name}", "set")
                if self.states[f"route/{name}"] != "free":
                    self.setter.granted(key)
            if seen[-1:] != [now := [astuple(one) for one in self.setter.hindered.values()]]:
                seen.append(now)
            self.run(1)
        return seen


def test_a_train_that_gets_each_route_is_never_listed():
    line = Routed()
    line.bring("E01", "A1")
    assert line.held(160) == [[]]
    assert ("birch", "arrive") in [(a.station, a.event) for a in line.timetable.actuals["E01"]]


def test_what_is_in_the_way_is_named_and_a_route_set_by_hand_ends_the_holdup():
    line = Routed()
    line.ghosts.add("A-1")
    line.run(1)
    line.bring("E01", "A1")
    assert line.held(3)[-1] == [("E01", "A1-A3", "section A-1 is occupied")]
    line.set("A1-A5")
    assert line.held(3) == [[]]


def test_a_route_whose_points_do_not_come_over_is_listed():
    line = Routed()
    line.bring("E01", "A1")
    line.railway.points["A21"].jammed = True
    line.give("route/A1-A5", "set")
    assert line.held(15) == [[], [("E01", "A1-A5", "points A21 are not detected")]]


def test_a_train_is_routed_into_the_next_day_and_a_cancelled_route_stays_cancelled():
    line = Routed()
    line.bring("E01", "A1")
    line.held(3)
    assert line.states["route/A1-A3"] != "free"
    yesterday = line.timetable
    line.timetable = Timetable(replace(yesterday.imported, day=date(2026, 3, 3)))
    line.timetable.start_utc_s = yesterday.start_utc_s + at("12:00")
    invite(line.timetable, [yesterday], at("30:00"))
    states, (berths, _) = (
        line.states | {"route/A1-A3": "free"},
        line.describer.for_routing(line.now_s),
    )
    states |= dict.fromkeys(line.locks.names.values(), "free")
    assert line.setter.wanted(line.timetable, berths, states, line.now_s + 60) == []
    fresh = RouteSetter(line.locks).wanted(line.timetable, berths, states, line.now_s + 60)
    assert fresh == [("A1-A3", "E01 (2 Mar)")]


@pytest.mark.parametrize(
    ("kind", "reasons"), [("scheduled", ["E00 is planned to go first"]), ("cancelled", [])]
)
def test_a_train_that_a_feed_has_cancelled_does_not_keep_its_turn(kind, reasons):
    line = Routed()
    line.timetable.change({"E00": replace(line.timetable.own("E01").later(-5), number="E00")})
    line.timetable.hear({}, {"E00": Report(kind)})
    line.bring("E01", "A1")
    assert [reason for *_, reason in line.held(70)[-1]] == reasons


def test_a_feeds_extra_train_gets_no_route():
    line = Routed()
    extra = replace(line.timetable.own("E01"), number="X1")
    line.timetable.hear({}, {"X1": Report("extra", extra=extra)})
    line.bring("X1", "A1")
    ((train, _, reason),) = line.held(3)[-1]
    assert (train, "only the real-time feed" in reason, line.states["route/A1-A3"]) == (
        "X1",
        True,
        "free",
    )


def test_a_site_and_an_edit_may_name_a_joined_station_by_one_of_its_stops():
    line = Routed()
    plan = line.timetable.imported
    stations = {
        f"big-{k}": replace(s, platforms=s.platforms | {"1": k}) for k, s in plan.stations.items()
    }
    calls = tuple(replace(call, station=f"big-{call.station}") for call in plan.trains["E01"].calls)
    trains = {"E01": replace(plan.trains["E01"], calls=calls)}
    line.timetable = Timetable(replace(plan, stations=stations, trains=trains))
    line.timetable.start_utc_s = -at("12:00")
    day = Day(line.timetable, line.site.plan, 1, 1)
    committed(day, edit("delay", train="E01", station="alder", by_s=5))
    assert day.lock(X, Window(start="alder", end="birch", from_s=0, until_s=9), 0).drafts
    line.bring("E01", "A1")
    assert line.held(170) == [[]]
    assert ("big-birch", "arrive") in [(a.station, a.event) for a in line.timetable.actuals["E01"]]


@pytest.mark.parametrize("added", [False, True])
def test_an_extra_train_is_routed_after_midnight_only_if_it_was_added_to_the_plan(added):
    line = Routed()
    home, extra = line.timetable, replace(line.timetable.own("E01"), number="X1")
    home.change({"E01": None} | ({"X1": extra} if added else {}))
    home.hear({}, {"X1": Report("extra", extra=extra)})
    today = Timetable(replace(home.imported, day=date(2026, 3, 3)))
    today.start_utc_s = home.start_utc_s + at("12:00")
    invite(today, [home], at("30:00"))
    line.bring("X1", "A1")
    berths, _ = line.describer.for_routing(line.now_s)
    wanted = line.setter.wanted(today, berths, line.states, line.now_s)
    assert wanted == [("A1-A3", "X1 (2 Mar)")] * added
