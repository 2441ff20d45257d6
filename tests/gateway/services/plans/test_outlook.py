"""Forecasts and standing conflicts, on the line a-b-c-d with ten minutes to a stretch."""

from dataclasses import replace

import pytest

from gateway.services.plans.drafts.day import Day
from gateway.services.plans.outlook import in_force
from gateway.services.plans.outlook.journeys import journey_of
from gateway.services.plans.outlook.outlook import Outlook
from gateway.services.plans.timetable import Actual, Timetable
from gateway.services.plans.views import PlanView
from specs.site.plans import Planning
from tests.gateway.services.plans.test_closing_the_loop import committed
from tests.support.services.plans import at, edit, small_plan

pytestmark = pytest.mark.logic


class Watched:
    def __init__(self, *trains, watched="abcd", **rules):
        plan = small_plan()
        plan = replace(plan, trains={key: plan.trains[key] for key in trains or plan.trains})
        self.desk = Day(Timetable(plan), Planning(**rules), 1, 1)
        self.outlook, self.reports = Outlook(self.desk, set(watched)), 0

    def report(self, key, *events, happened=True):
        timetable, self.reports = self.desk.timetable, self.reports + 1
        news = [Actual(s, 0, e, at(time), happened) for s, e, time in map(str.split, events)]
        timetable.actuals[key] = timetable.with_actuals(key, news)

    def at(self, time, berths=None):
        self.outlook.advance(berths or {}, at(time), self.reports)
        return self.outlook.view()

    def late(self, time):
        return [
            (one.state, "".join(one.place), one.late_s // 60, one.forecast[-1].arrive_s)
            for one in self.at(time).late
        ]

    def conflicts(self, time, berths=None):
        found = self.at(time, berths).conflicts
        return [(one.kind, "".join(one.place), one.by_lateness) for one in found]


@pytest.mark.parametrize(
    ("watched", "events", "now", "late"),
    [
        ("abcd", [], "9:00:20", None),
        ("abcd", [], "9:07", ("not-started", "a", 7, "9:37")),
        ("abcd", ["a arrive 8:50"], "15:00", ("not-started", "a", 360, "15:30")),
        ("abcd", ["a depart 9:04"], "9:06", ("running", "ab", 4, "9:34")),
        ("abcd", ["a depart 9:00"], "9:25", ("overdue", "ab", 15, "9:45")),
        ("abcd", ["b arrive 9:10"], "9:12", ("standing", "b", 2, "9:32")),
        ("abcd", ["b arrive 9:10"], "99:10", ("standing", "b", 5400, "99:30")),
        ("abcd", ["d arrive 9:50"], "9:55", None),
        ("c", [], "9:15", None),
        ("c", [], "9:25", ("not-started", "c", 5, "9:35")),
        ("b", ["b depart 9:15"], "9:30", ("running", "cd", 5, "9:35")),
        ("b", ["b depart 9:15"], "9:36", None),
        ("", [], "12:00", None),
        ("abcd", [], "80:00", None),
    ],
)
def test_a_train_is_as_late_as_what_has_not_been_seen_of_it_shows(watched, events, now, late):
    day = Watched("one", watched=watched)
    day.report("one", *events) if events else None
    assert day.late(now) == ([(*late[:3], at(late[3]))] if late else [])


def test_a_standing_train_is_among_those_of_the_present_and_workers_are_told_its_lateness():
    day = Watched("one")
    day.report("one", "b arrive 9:10")
    day.at("14:10")
    late, timetable = day.outlook.late, day.desk.timetable
    view = PlanView.of(day.desk, at("14:00"), at("15:00"), late.values())
    assert [one.id for one in view.trains] == ["one"]
    assert (
        journey_of(timetable, late, "one", timetable.start_utc_s + at("14:10")).delay_s == 5 * 3600
    )


def test_a_committed_hold_takes_up_lateness_and_a_cancelled_train_is_not_late():
    day = Watched("one", "two")
    day.report("one", "b arrive 9:10")
    assert len(day.late("9:20")) == 2
    hold = edit("hold", train="one", station="b", until_s=at("9:40"))
    committed(day.desk, hold, edit("cancel", train="two"))
    assert day.late("9:20") == []


def test_a_feeds_forecast_is_followed_until_the_feed_has_dropped_the_train():
    day = Watched("one", watched="")
    day.report("one", "b arrive 9:10", "b depart 9:10")
    day.report("one", "c arrive 9:28", "d arrive 9:36", happened=False)
    assert day.late("9:15") == [("running", "bc", 8, at("9:36"))]
    assert day.late("9:47") == []


def test_a_conflict_stands_until_a_train_is_reported_beyond_it():
    day = Watched("one", "two", watched="")
    assert day.conflicts("8:00") == []
    committed(day.desk, edit("delay", train="one", station="b", by_s=240))
    assert day.conflicts("8:00") == [("headway", "bc", False), ("headway", "cd", False)]
    assert len(day.conflicts("12:00")) == 2
    day.report("one", "c arrive 9:24")
    assert day.conflicts("9:24") == [("headway", "cd", False)]


def test_a_standing_train_conflicts_with_the_next_one_for_its_platform():
    day = Watched("one", "two")
    day.report("one", "b arrive 9:10")
    day.report("two", "a depart 9:05")
    assert day.conflicts("9:11") == []
    assert ("platform", "b", True) in day.conflicts("9:16")


def test_a_train_that_has_not_been_seen_conflicts_only_while_it_keeps_its_turn():
    day = Watched("one", "back", single_line="all")
    day.report("back", "d arrive 9:00")
    assert day.conflicts("9:25") == []
    assert day.conflicts("9:25:01", {"west": "one"}) == [("opposing", "cd", True)]


def test_a_large_plan_is_checked_a_part_at_a_time_and_says_so(monkeypatch):
    monkeypatch.setattr(in_force, "RUNS_AT_ONCE", 1)
    day = Watched(watched="", headway="6 min")
    views = [day.at(f"12:00:0{n}") for n in range(5)]
    assert [view.unchecked for view in views] == [4, 3, 2, 1, 0]
    assert [len(view.conflicts) for view in views] == [0, 0, 0, 3, 3]
