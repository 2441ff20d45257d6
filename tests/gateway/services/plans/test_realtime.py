"""GTFS Realtime in and out, against the reference's schedule relationships."""

import json
import re
from dataclasses import replace
from datetime import date

import pytest
from google.transit import gtfs_realtime_pb2 as rt
from hypothesis import given
from hypothesis import strategies as st

from gateway.base.errors import RefusedError
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.wording import at as said
from gateway.services.plans.outlook.outlook import Outlook
from gateway.services.plans.realtime.changes import changes_as_updates
from gateway.services.plans.realtime.updates import read_updates
from gateway.services.plans.timetable import Timetable
from gateway.services.plans.views import PlanView
from specs.formats.timetables.gtfs import read_gtfs
from specs.site.plans import Planning
from tests.gateway.services.plans.test_closing_the_loop import NOON_UTC_S, committed
from tests.specs.formats.timetables.test_plans import MONDAY, feed_in
from tests.support.needs import shared
from tests.support.services.plans import at, edit, small_plan
from tests.support.services.trip_updates import message, trip

pytestmark = pytest.mark.logic


def utc(time):
    return NOON_UTC_S - at("12:00") + at(time)


def stop(sequence, **more):
    return {"stop_sequence": sequence, **more}


def calling(*stops):
    pairs = map(str.split, stops)
    return [
        {"stop_id": s, "arrival": {"time": utc(t)}, "departure": {"time": utc(t)}} for s, t in pairs
    ]


class Fed:
    def __init__(self, plan=None):
        self.day = Day(Timetable(plan or small_plan()), Planning(), 1, 1)
        self.now_s = utc("48:00")
        self.timetable, self.outlook = self.day.timetable, Outlook(self.day, set("abcd"))

    def take(self, data):
        found = read_updates(
            lambda d, _: self.timetable if d in (None, self.day.date) else None, data, self.now_s
        )
        for news in found.days.values():
            self.timetable.hear(news.actuals, news.reports)
        return found

    def tell(self, time, *updates):
        return self.take(message(utc(time), *updates))

    def times(self, key, event="depart"):
        """What has happened has a full stop after it."""
        actuals = (one for one in self.timetable.actuals.get(key, ()) if one.event == event)
        return " ".join(f"{a.station}{said(a.at_s)}{'.' * a.happened}" for a in actuals)

    def view(self, time):
        self.outlook.advance({}, at(time), self.timetable.heard)
        return self.outlook.view()

    def out(self):
        feed = rt.FeedMessage.FromString(changes_as_updates([self.timetable], NOON_UTC_S))
        return {entity.id: entity.trip_update for entity in feed.entity}


@pytest.fixture
def fed():
    return Fed()


@pytest.mark.parametrize(
    ("event", "more", "times"),
    [
        ({}, {}, "a09:01."),
        ({"uncertainty": 0}, {}, "a09:01."),
        ({"uncertainty": 30}, {}, "a09:01 "),
        ({}, {"timestamp": utc("9:00:30")}, "a09:01 "),
    ],
)
def test_a_past_time_has_happened_only_if_it_is_certain_and_was_seen(fed, event, more, times):
    fed.tell("9:05", trip("one", [stop(1, departure={"time": utc("9:01"), **event})], **more))
    assert fed.times("one").startswith(times)


@pytest.mark.parametrize(
    ("stops", "more", "arrivals"),
    [
        ([stop(1, departure={"delay": 300})], {}, "b09:15 c09:25 d09:35"),
        ([stop(2, arrival={"time": utc("9:12")})], {}, "b09:12 c09:22 d09:32"),
        (
            [stop(1, departure={"delay": 300}), stop(3, arrival={"delay": 60})],
            {},
            "b09:15 c09:21 d09:31",
        ),
        (
            [stop(1, departure={"delay": 300}), stop(3, schedule_relationship="NO_DATA")],
            {},
            "b09:15",
        ),
        (
            [stop(1, departure={"delay": 300}), stop(2, schedule_relationship="SKIPPED")],
            {},
            "c09:25 d09:35",
        ),
        ([stop(1, departure={"delay": -60})], {}, "b09:09 c09:19 d09:29"),
        ([], {"delay": 120}, "b09:12 c09:22 d09:32"),
        ([stop(3, arrival={"delay": 0})], {"delay": 120}, "b09:12 c09:20 d09:30"),
    ],
)
def test_a_delay_is_carried_on_to_the_next_stop_that_says_otherwise(fed, stops, more, arrivals):
    assert fed.tell("8:50", trip("one", stops, **more)).unmatched_calls == 0
    assert fed.times("one", "arrive") == arrivals


def test_a_carried_delay_is_a_forecast_which_a_later_message_or_a_committed_hold_overrules(fed):
    fed.tell("9:40", trip("one", [stop(1, departure={"delay": 300})]))
    assert fed.times("one") == "a09:05. b09:15 c09:25"
    committed(fed.day, edit("hold", train="one", station="c", until_s=at("9:50")))
    fed.tell("9:41", trip("one", [stop(2, departure={"delay": 360})]))
    assert fed.times("one") == "a09:05. b09:16. c09:50"
    fed.tell("9:42", trip("one", [stop(3, schedule_relationship="NO_DATA")]))
    assert fed.times("one") == "a09:05. b09:16."


@pytest.mark.parametrize("kind", ["CANCELED", "DELETED"])
def test_a_cancelled_trip_is_neither_late_nor_in_conflict_until_it_is_reinstated(fed, kind):
    committed(fed.day, edit("delay", train="one", station="a", by_s=240))
    assert ([t.id for t in fed.view("9:04:40").late], bool(fed.view("8:00").conflicts)) == (
        ["one"],
        True,
    )
    fed.tell("8:00", trip("one", kind=kind))
    assert (fed.view("9:04:40").late, fed.view("8:00").conflicts) == ([], [])
    assert [
        t.id for t in PlanView.of(fed.day, 0, at("23:00")).trains if t.reported == "cancelled"
    ] == ["one"]
    assert fed.timetable.official().trains["one"]
    fed.tell("8:01", trip("one"))
    assert fed.view("8:00").conflicts


@pytest.mark.parametrize("also_added", [None, "one", "relief"])
def test_a_duplicated_trip_is_a_train_of_its_own(fed, also_added):
    copy = {"trip_id": "relief", "start_date": "20260302", "start_time": "11:01:00"}
    stops = [stop(1, departure={"delay": 30})]
    updates = [trip("one", stops, "DUPLICATED", trip_properties=copy)]
    updates += [trip(also_added, stops, "ADDED", start_time="11:01:00")] * bool(also_added)
    found = fed.tell("8:00", *updates)
    assert (found.trains, found.unknown_trips, fed.times("one")) == (1, [], "")
    assert fed.times("relief") == "a11:01:30 b11:11:30 c11:21:30"
    assert "relief" not in fed.timetable.official().trains
    assert {frozenset(one.trains) for one in fed.view("8:00").conflicts} == {
        frozenset(["late", "relief"])
    }
    assert fed.out() == {}
    with pytest.raises(RefusedError, match="only the real-time feed knows relief"):
        committed(fed.day, edit("cancel", train="relief"))
    committed(fed.day, edit("add", train="relief", like="relief", depart_s=at("11:05")))
    fed.tell("8:01", *updates)
    assert fed.timetable.own("relief").calls[0].depart_s == at("11:05")


def test_an_added_trip_with_a_planned_trips_id_leaves_that_trip_alone(fed):
    fed.tell("8:00", trip("one", [stop(1, departure={"delay": 0})], "ADDED", start_time="13:00:00"))
    assert (fed.times("one"), fed.times("one@13:00:00")) == ("", "a13:00 b13:10 c13:20")


@pytest.mark.parametrize("kind", ["NEW", "ADDED"])
def test_a_new_trip_is_built_from_its_stops_and_can_then_be_late(fed, kind):
    fed.tell("12:00", trip("special", calling("d/2 13:00", "c/2 13:10", "a/1 13:30"), kind))
    calls = fed.timetable.plan.trains["special"].calls
    assert [(c.station, c.platform, said(c.depart_s)) for c in calls] == [
        ("d", "2", "13:00"),
        ("c", "2", "13:10"),
        ("a", "1", "13:30"),
    ]
    fed.tell("13:16", trip("special", calling("c/2 13:15", "a/1 13:35"), kind))
    (late,) = (one for one in fed.view("13:16").late if one.id == "special")
    assert (late.late_s, fed.timetable.report("special").skips) == (300, ())


def test_a_replacement_goes_by_its_stops_and_skips_the_rest(fed):
    stops = [
        {**one, "stop_sequence": n} for n, one in enumerate(calling("b/2 9:30", "d/1 9:45"), 1)
    ]
    fed.tell("8:00", trip("one", stops, "REPLACEMENT"))
    report = fed.timetable.report("one")
    assert (fed.times("one"), report.kind) == ("b09:30 d09:45", "replaced")
    assert (report.skips, report.platforms) == (("a", "c"), {"b": "2"})


def test_an_assigned_platform_is_shown_and_the_plan_keeps_its_own(fed):
    moved = stop(
        2, schedule_relationship="NO_DATA", stop_time_properties={"assigned_stop_id": "b/2"}
    )
    assert fed.tell("8:00", trip("one", [moved])).unmatched_calls == 0
    assert fed.timetable.report("one").platforms == {"b": "2"}
    assert fed.timetable.own("one").calls[1].platform == "1"


def test_nothing_has_happened_before_the_gateways_own_clock_has_got_there(fed):
    fed.now_s = utc("8:00")
    fed.take(message(1000 * utc("8:00"), trip("one", [stop(4, arrival={"time": utc("9:31")})])))
    assert fed.times("one", "arrive") == "d09:31"


def test_an_older_message_does_not_undo_a_newer_one(fed):
    fed.tell("8:10", trip("one", kind="CANCELED"))
    fed.tell("8:00", trip("one", [stop(1, departure={"delay": 60})]))
    assert (fed.timetable.cancelled("one"), fed.times("one")) == (True, "")


def test_what_cannot_be_placed_is_counted(fed):
    found = fed.tell(
        "8:00",
        trip("ghost"),
        trip("one", start_date="20260309"),
        trip("two", start_date="soon"),
        trip("lost", calling("z/1 9:00", "y/1 9:10"), "NEW"),
        trip("ghost", kind="DUPLICATED", trip_properties={"trip_id": "x", "start_time": "9:00:00"}),
        trip("late", [stop(99, arrival={"delay": 5})]),
    )
    assert found.unknown_trips == ["ghost", "one", "two", "lost", "ghost"]
    assert (found.trains, found.unmatched_calls) == (1, 1)


def test_a_repeated_trip_is_named_by_its_start_both_ways(tmp_path):
    fed = Fed(read_gtfs(feed_in(tmp_path), MONDAY))
    leaves = [stop(1, departure={"time": utc("0:58")}, schedule_relationship="UNSCHEDULED")]
    found = fed.tell(
        "0:59", trip("shuttle", leaves, "UNSCHEDULED", start_time="0:57:30"), trip("shuttle")
    )
    assert (fed.times("shuttle@01:00:00"), found.unknown_trips) == ("b00:58.", ["shuttle"])
    committed(fed.day, edit("delay", train="shuttle@00:30:00", station="b", by_s=60))
    (update,) = fed.out().values()
    assert (update.trip.trip_id, update.trip.start_time) == ("shuttle", "00:30:00")
    assert update.trip.schedule_relationship == rt.TripDescriptor.UNSCHEDULED
    assert {one.schedule_relationship == one.UNSCHEDULED for one in update.stop_time_update} == {
        True
    }


@pytest.mark.parametrize(
    ("repeated", "named"),
    [({"one": True}, ("one", "09:00:00")), (None, ("one", "09:00:00")), ({}, ("one@09:00:00", ""))],
)
def test_a_trip_with_exact_times_is_scheduled_and_a_plain_one_keeps_its_id(repeated, named):
    plan = small_plan()
    fed = Fed(replace(plan, trains={"one@09:00:00": plan.trains["one"]}, repeated=repeated))
    committed(fed.day, edit("delay", train="one@09:00:00", station="b", by_s=60))
    (update,) = fed.out().values()
    assert (update.trip.trip_id, update.trip.start_time, update.trip.schedule_relationship) == (
        *named,
        0,
    )


def test_changes_are_exported_as_trip_updates(fed):
    committed(
        fed.day,
        edit("cancel", train="one"),
        edit("delay", train="two", station="b", by_s=60),
        edit("stop", train="two", station="b", platform="2"),
        edit("cancel", train="two", ends_at="c"),
        edit("add", train="extra", like="express", depart_s=at("13:00")),
        edit("stop", train="extra", station="b"),
    )
    updates = fed.out()
    kinds = {key: one.trip.schedule_relationship for key, one in updates.items()}
    assert kinds == {"one": rt.TripDescriptor.CANCELED, "two": 0, "extra": rt.TripDescriptor.ADDED}
    _, second, third, fourth = updates["two"].stop_time_update
    assert (second.stop_id, second.stop_time_properties.assigned_stop_id) == ("b/2", "b/2")
    assert (third.stop_id, third.arrival.time) == ("c/1", utc("9:26"))
    assert not third.HasField("stop_time_properties")
    assert fourth.schedule_relationship == fourth.SKIPPED
    assert [one.stop_sequence for one in updates["extra"].stop_time_update] == [1, 2, 3]


def test_the_caltrain_trip_updates_apply():
    fed = Fed(read_gtfs(shared("data/gtfs/caltrain-2023.zip"), date(2023, 11, 7)))
    found, timetable = (
        fed.take(shared("data/gtfs/caltrain-2023-trip-updates.pb").read_bytes()),
        fed.timetable,
    )
    assert (found.trains, found.unknown_trips, found.unmatched_calls) == (19, [], 0)
    text = shared("data/gtfs/caltrain-2023-trip-updates.pb.json").read_text()
    assert json.loads(text)
    published = sorted(map(int, re.findall(r'"time": ?"?(\d+)', text)))
    given = [one for some in timetable.actuals.values() for one in some if not one.carried]
    assert sorted(timetable.start_utc_s + one.at_s for one in given) == published
    # One line, so every station but one adds one stretch, whatever the expresses skip.
    assert len(list(timetable.stretches)) == len(timetable.plan.stations) - 1
    with pytest.raises(RefusedError, match="not a GTFS-Realtime"):
        fed.take(b"\xff nonsense")


def some_of(**fields):
    return st.fixed_dictionaries({}, optional=fields)


NAMES = st.sampled_from(["one", "express", "new", ""])
STARTS = st.sampled_from(["9:00:00", "0:00:00", "999:00:00", "x"])
STOP_IDS = st.sampled_from(["a/1", "b/2", "c/1", "d/1", "z"])
EVENTS = some_of(
    time=st.integers(utc("0:00") - 9000, utc("30:00")) | st.integers(-(2**63), 2**63 - 1),
    delay=st.integers(-(2**31), 2**31 - 1) | st.integers(-900, 900),
)
STOPS = some_of(
    stop_sequence=st.integers(0, 5),
    stop_id=STOP_IDS,
    arrival=EVENTS,
    departure=EVENTS,
    schedule_relationship=st.integers(0, 3),
)
UPDATES = st.fixed_dictionaries(
    {
        "trip": some_of(
            trip_id=NAMES,
            start_time=STARTS,
            schedule_relationship=st.sampled_from(rt.TripDescriptor.ScheduleRelationship.keys()),
        ),
        "stop_time_update": st.lists(STOPS, max_size=4),
    },
    optional={
        "delay": st.integers(-(2**31), 2**31 - 1),
        "trip_properties": some_of(trip_id=NAMES, start_time=STARTS),
    },
)


@given(st.lists(UPDATES, max_size=6))
def test_no_update_changes_the_plan_or_gives_a_time_far_from_its_day(updates):
    fed = Fed()
    for update in updates:
        fed.tell("9:30", update)
        fed.view("9:30"), PlanView.of(fed.day, 0, at("30:00"))
    assert fed.timetable.official() == small_plan()
    assert all(abs(a.at_s) <= at("300:00") for some in fed.timetable.actuals.values() for a in some)
