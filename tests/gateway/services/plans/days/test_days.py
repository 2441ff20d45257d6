"""Many days in one folder: the running day, midnight and clock changes, on a simulated clock."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest

from gateway.base.control_link import ControlLink
from gateway.base.errors import RefusedError
from gateway.services.plans.days.calendar import Calendar
from gateway.services.plans.days.shelf import MOST_OPEN
from gateway.services.plans.describer.berths import Sighting
from gateway.services.plans.drafts.edits import Window
from gateway.services.plans.drafts.locks import Desk
from gateway.services.plans.service import PlanService
from gateway.services.plans.store import Plans
from gateway.services.plans.views import DraftView, PlanView
from specs.site.plans import Planning
from specs.site_file import parse_site
from statemachines.wiring.station.locks import Locks
from tests.specs.formats.timetables.test_plans import feed_in
from tests.support.needs import ROOT
from tests.support.processes import fumikiri, scene
from tests.support.services.plans import X, at, edit, small_plan, train
from tests.support.services.trip_updates import message, trip

pytestmark = pytest.mark.logic

MON, TUE, WED = (date(2026, 3, n) for n in (2, 3, 4))
Y = Desk("y", "", "other")
SITE = "format: 1\nname: Plain\nplan: {berths: {XY/A: a, XY/B: b, XY/C: c, XY/D: d}}\n"


def moment(text):
    return datetime.fromisoformat(text if "+" in text else f"2026-03-{text}+00:00").timestamp()


def plans(days, zone="UTC", **leaves):
    trains = {key: train(key, time) for key, time in leaves.items()}
    return [replace(small_plan(), day=day, timezone=zone, trains=trains) for day in days]


class Box:
    def __init__(self, folder, some, now):
        self.folder, self.now_s = folder, moment(now)
        self.put(some)
        self.restart()

    def put(self, some):
        with closing(Plans(self.folder)) as store:
            store.put_days(some, "test", 0)

    def restart(self):
        link = ControlLink(self.folder)
        self.service = PlanService(
            Locks(parse_site(SITE)), self.folder, link, bool, lambda: self.now_s
        )

    async def do(self, desk, when, verb, *given):
        return await self.service.at_desk(
            desk,
            when,
            lambda day, now_s: getattr(day, verb)(desk, *given, now_s),
            lambda day: DraftView.of(day, desk.key, day.draft(desk.key)),
        )

    async def commit(self, when, change):
        for step in (("edit", change), ("submit",), ("commit",)):
            await self.do(X, when, *step)

    async def see(self, number, station, event, now):
        self.now_s = moment(now)
        self.service.describer.sightings.append(Sighting(number, station, event, self.now_s))
        await self.service.keep_line()

    async def seen(self, when, key):
        actuals = await self.service.read(lambda day: day.timetable.actuals.get(key, ()), when)
        return [(one.station, one.at_s) for one in actuals if one.happened]

    async def outlook(self, when=None):
        return await self.service.read(lambda day: self.service.outlook(day).view(), when)


@pytest.mark.parametrize(
    ("days", "zone", "last", "first", "changes_at"),
    [
        ((MON, TUE), "UTC", "21:00", "6:00", "03T00:00"),
        ((MON, TUE), "UTC", "24:30", "6:00", "03T01:10"),
        ((MON, TUE), "UTC", "24:30", "0:20", "03T00:20"),
        ((MON, date(2026, 3, 7)), "UTC", "21:00", "6:00", "03T06:00"),
        ((MON, TUE), "Asia/Tokyo", "21:00", "6:00", "2026-03-03T00:00+09:00"),
        # The clocks go forward at 01:00, and go back at 02:00.
        (
            (date(2026, 3, 28), date(2026, 3, 29)),
            "Europe/London",
            "21:00",
            "6:00",
            "2026-03-29T00:00+00:00",
        ),
        (
            (date(2026, 3, 28), date(2026, 3, 29)),
            "Europe/London",
            "25:00",
            "6:00",
            "2026-03-29T02:40+01:00",
        ),
        (
            (date(2026, 3, 29), date(2026, 3, 30)),
            "Europe/London",
            "21:00",
            "6:00",
            "2026-03-30T00:00+01:00",
        ),
        (
            (date(2026, 10, 24), date(2026, 10, 25)),
            "Europe/London",
            "21:00",
            "6:00",
            "2026-10-25T00:00+01:00",
        ),
        (
            (date(2026, 10, 24), date(2026, 10, 25)),
            "Europe/London",
            "26:00",
            "6:00",
            "2026-10-25T01:40+00:00",
        ),
    ],
)
def test_a_day_takes_over_once_the_one_before_has_ended(
    tmp_path, days, zone, last, first, changes_at
):
    with closing(Plans(tmp_path)) as store:
        store.put_days(plans(days, zone, first=first, last=last), "test", 0)
        calendar = Calendar(store.listed(), 600)
    assert [calendar.running(moment(changes_at) + s) for s in (-1, 0)] == list(days)


def test_outside_the_stored_days_it_is_the_next_to_come_or_the_last_imported(tmp_path):
    with closing(Plans(tmp_path)) as store:
        for plan in plans([MON, WED, TUE], one="9:00"):
            store.put(plan, "test", 0)
        calendar = Calendar(store.listed())
    assert [calendar.running(moment(now)) for now in ("01T00:00", "20T00:00")] == [MON, TUE]


@scene
async def test_locks_and_commits_on_different_days_never_meet(tmp_path):
    box = Box(tmp_path, plans([MON, TUE, WED], one="9:00"), "02T08:00")
    everything = Window(start="a", end="d", from_s=0, until_s=at("72:00"))
    await box.do(Y, None, "lock", everything)
    await box.commit(TUE, edit("delay", train="one", station="a", by_s=60))
    await box.do(X, WED, "lock", everything)
    box.put(plans([TUE + timedelta(7)], one="10:00"))
    box.restart()
    with pytest.raises(RefusedError, match="locked by y at other"):
        await box.do(X, MON, "edit", edit("cancel", train="one"))
    board = box.service.board()
    assert (board.day, board.version, board.newest) == (MON, 1, 5)
    assert [(k.holder, k.state) for k in (*board.locks, *board.other_days[WED].locks)] == [
        ("y", "held"),
        ("x", "held"),
    ]
    leaves = [
        await box.service.read(lambda d: d.timetable.own("one").calls[0].depart_s, w)
        for w in (MON, TUE, WED)
    ]
    assert leaves == [at("9:00"), at("9:01"), at("9:00")]
    box.put(plans([WED], one="9:30"))
    await box.outlook()
    board = box.service.board()
    assert [k.state for k in (*board.locks, *board.other_days[WED].locks)] == ["held", "broken"]


@scene
async def test_a_lock_ages_on_a_day_that_nobody_looks_at(tmp_path):
    days = [MON + timedelta(n) for n in range(3 * MOST_OPEN)]
    box = Box(tmp_path, plans(days, one="9:00"), "02T08:00")
    await box.do(X, days[-1], "lock", "one")
    for day in days[:-3]:
        await box.outlook(day)
    box.now_s += 300
    assert await box.service.in_turn(lambda shelf: len(list(shelf))) <= MOST_OPEN + 3
    assert [k.state for k in box.service.board().other_days[days[-1]].locks] == ["idle"]


@scene
async def test_a_train_that_crosses_midnight_stays_with_its_day(tmp_path):
    box = Box(tmp_path, plans([MON, TUE], night="23:50", early="0:05"), "02T23:00")
    await box.see("night", "a", "depart", "02T23:50")
    await box.see("early", "a", "depart", "03T00:05")
    await box.see("night", "b", "arrive", "03T00:12")
    assert box.service.board().day == TUE
    assert await box.seen(MON, "night") == [("a", at("23:50")), ("b", at("24:12"))]
    assert (await box.seen(TUE, "night"), await box.seen(TUE, "early")) == ([], [("a", at("0:05"))])
    box.restart()
    box.now_s += 120
    outlook = await box.outlook()
    assert [(t.id, t.state, t.late_s) for t in outlook.late] == [("night (2 Mar)", "standing", 840)]
    assert {frozenset(c.trains) for c in outlook.conflicts} == {
        frozenset(["early", "night (2 Mar)"])
    }
    assert (await box.service.journeys(["night"]))["night"].delay_s == 840
    with pytest.raises(RefusedError, match="belongs to 2026-03-02; choose that day"):
        await box.do(X, None, "edit", edit("cancel", train="night (2 Mar)"))
    for start_date in ({}, {"start_date": "20260302"}):
        stops = [{"stop_sequence": 2, "departure": {"time": int(box.now_s)}}]
        found = await box.service.take_updates(
            message(box.now_s, trip("night", stops, **start_date))
        )
        assert (list(found.days), (await box.seen(MON, "night"))[-1]) == ([MON], ("b", at("24:14")))


@scene
async def test_a_number_on_the_line_is_not_taken_for_another_days_train(tmp_path):
    box = Box(tmp_path, plans([MON, TUE], one="9:00"), "03T09:05")
    box.service.describer.step("one", None, "XY/9", box.now_s)
    berths = [
        [train.berth for train in (await box.outlook(day)).late if train.id == "one"]
        for day in (MON, TUE)
    ]
    assert berths == [[None], ["XY/9"]]


@scene
async def test_a_night_closure_is_in_conflict_with_the_next_mornings_train(tmp_path):
    box = Box(tmp_path, plans([MON, TUE], first="4:30"), "02T12:00")
    closure = edit("close", start="a", end="b", from_s=at("23:00"), until_s=at("29:00"))
    view = await box.do(X, MON, "edit", closure)
    assert view.conflicts == ["first (3 Mar) runs between A and B at 28:30, which is closed"]
    assert (await box.outlook(TUE)).conflicts == []
    await box.do(X, MON, "submit"), await box.do(X, MON, "commit")
    assert [c.words for c in (await box.outlook(TUE)).conflicts] == [
        "first runs between A and B at 04:30, which is closed"
    ]
    await box.commit(TUE, edit("hold", train="first", station="a", until_s=at("5:00")))
    assert [(await box.outlook(day)).conflicts for day in (MON, TUE)] == [[], []]


@pytest.mark.parametrize(
    ("day", "guest_at", "change"),
    [(date(2026, 3, 29), "1:30", ("2:00", 3600)), (date(2026, 10, 25), None, ("1:00", -3600))],
)
@scene
async def test_the_night_that_the_clocks_change_is_an_hour_shorter_or_longer(
    tmp_path, day, guest_at, change
):
    days = [day - timedelta(1), day]
    box = Box(tmp_path, plans(days, "Europe/London", night="24:30"), f"{day}T12:00+00:00")
    view = await box.service.read(lambda day: PlanView.of(day, -7200, at("6:00")))
    assert [one.train.calls[0].depart_s for one in view.guests] == [
        at(guest_at) if guest_at else -1800
    ]
    assert (view.clock_change.at_s, view.clock_change.by_s) == (at(change[0]), change[1])


@scene
async def test_a_guest_may_call_where_none_of_the_days_own_trains_does(tmp_path):
    monday, tuesday = plans([MON, TUE], night="23:55")
    stations = {key: tuesday.stations[key] for key in "ab"}
    tuesday = replace(tuesday, stations=stations, trains={"early": train("early", "0:00", "ab")})
    box = Box(tmp_path, [monday, tuesday], "02T23:00")
    await box.see("night", "c", "arrive", "03T00:25")
    late = {one.id: one.place for one in (await box.outlook()).late}
    assert (box.service.board().day, late["night (2 Mar)"]) == (TUE, ["c"])


@scene
async def test_a_program_that_names_no_day_finishes_its_draft_after_the_day_has_changed(tmp_path):
    box = Box(tmp_path, plans([MON, TUE], one="23:00"), "02T23:59")
    await box.do(X, None, "edit", edit("cancel", train="one"))
    box.now_s += 120
    assert [(await box.do(X, None, verb)).day for verb in ("submit", "commit", "stay")] == [
        MON,
        MON,
        TUE,
    ]


@scene
async def test_a_program_stays_with_its_lock_and_not_with_a_draft_that_it_has_left(tmp_path):
    box = Box(tmp_path, plans([MON, TUE], one="23:00"), "02T08:00")
    await box.do(Y, None, "edit", edit("add", train="two", like="one", depart_s=0))
    box.now_s = moment("02T23:59")
    await box.do(X, None, "lock", "one")
    box.now_s += 120
    change = edit("cancel", train="one")
    assert [(await box.do(desk, None, "edit", change)).day for desk in (X, Y)] == [MON, TUE]


@scene
async def test_what_is_seen_today_is_never_put_on_a_train_of_a_day_to_come(tmp_path):
    later = MON + timedelta(4)
    box = Box(tmp_path, plans([MON, TUE, later], one="5:00"), "02T18:00")
    arrives = [{"stop_sequence": 3, "arrival": {"time": int(moment("02T05:21"))}}]
    for update in (trip("one", arrives), trip("one", kind="CANCELED")):
        assert list((await box.service.take_updates(message(box.now_s, update))).days) == [MON]
    await box.see("one", "d", "arrive", "02T18:00")
    await box.see("one", "b", "arrive", "04T12:00")
    found = await box.service.take_updates(message(box.now_s, trip("one", kind="CANCELED")))
    assert (box.service.board().day, found.unknown_trips) == (later, ["one"])
    await box.service.take_updates(message(box.now_s, trip("one", arrives, start_date="20260306")))
    assert await box.seen(MON, "one") == [("c", at("5:21")), ("d", at("18:00"))]
    assert [await box.seen(day, "one") for day in (TUE, later)] == [[], []]


@scene
async def test_a_feeds_new_trip_is_one_train_on_both_sides_of_midnight(tmp_path):
    box = Box(tmp_path, plans([MON, TUE], one="9:00"), "02T23:55")
    times = {"a/1": moment("02T23:58"), "d/1": moment("03T00:28")}
    stops = [{"stop_id": stop, "departure": {"time": int(at_s)}} for stop, at_s in times.items()]
    for box.now_s in (moment("02T23:55"), moment("03T00:05")):
        found = await box.service.take_updates(message(box.now_s, trip("special", stops, "NEW")))
        assert list(found.days) == [MON]
    assert (box.service.board().day, (await box.outlook()).conflicts) == (TUE, [])


def test_a_day_that_is_in_use_is_removed_only_by_force(tmp_path):
    with closing(Plans(tmp_path)) as store:
        store.put(plans([today := datetime.now(UTC).date()], one="9:00")[0], "test", 0)
    words = "plan", "remove", "--date", today, "--state", tmp_path
    assert [fumikiri(*words, *more).returncode for more in ((), ["--force"])] == [2, 0]


def test_a_range_is_imported_listed_exported_by_day_and_removed(tmp_path):
    def plan(*words):
        return fumikiri("plan", *words, "--state", tmp_path / "state")

    feed, out = feed_in(tmp_path), tmp_path / "out.csv"
    found = json.loads(
        plan("import", feed, "--date", MON, "--until", "2026-03-08", "--json").stdout
    )
    assert ([day["date"][-2:] for day in found["days"]], found["trains"]) == (
        ["02", "04", "05", "06"],
        12,
    )
    assert found["no_trains"] == ["2026-03-03", "2026-03-07", "2026-03-08"]
    (table := tmp_path / "day.csv").write_text(
        "train,station,arrival,departure\n7,a,,9:00\n7,b,9:10,"
    )
    assert plan("import", table, "--date", WED).returncode == 0
    for day, name in ((["--date", MON], "late"), (["--date", WED], "7"), ([], "7")):
        assert plan("export", out, *day).returncode == 0
        assert out.read_text().splitlines()[1].startswith(f"{name},")
    missing = plan("export", out, "--date", TUE)
    assert (missing.returncode, "no plan for 2026-03-03; the days are from" in missing.stderr) == (
        2,
        True,
    )
    assert plan("import", feed, "--date", WED, "--until", MON).returncode == 2
    assert plan("remove", "--date", MON, "--until", WED).returncode == 0
    assert [day["date"][-2:] for day in json.loads(plan("days", "--json").stdout)["days"]] == [
        "05",
        "06",
    ]
    assert plan("export", out, "--date", "2026-03-06").returncode == 0
    assert len(out.read_text().splitlines()) == 8


def test_a_released_folder_migrates_with_the_history_of_its_earlier_days(tmp_path):
    shutil.copy(ROOT / "tests/releases/1/state/plans.db", tmp_path)
    with closing(sqlite3.connect(tmp_path / "plans.db")) as old, old:
        earlier = "SELECT version - 2, replace(json, '03-02', '02-27') FROM history"
        old.execute(f"INSERT INTO history {earlier}")
        seen = '[{"station":"alder","visit":0,"event":"depart","at_s":32441,"happened":true}]'
        old.execute("INSERT INTO actuals VALUES ('E01', ?)", (seen,))
    with closing(Plans(tmp_path)) as store:
        assert [day for day, _ in store.history(9, 9)] == ["2026-03-02"] * 2 + ["2026-02-27"] * 2
        store.put(plans([TUE], one="9:00")[0], "test", 0)
        (listed, _), day = store.listed(), store.day(Planning(), MON)
        assert (listed.version, listed.first_s, listed.last_s) == (2, 32430, 53880)
        assert list(day.timetable.imported.trains) == ["E01", "W01", "E45"]
        assert (
            day.timetable.own("E01").calls[1].depart_s,
            day.timetable.actuals["E01"][0].at_s,
        ) == (32670, 32441)
        assert store.locked_days() == [MON]
        store.keep(day, day.commit(Desk("token:dispatcher"), 1797821830))
        assert (day.version, store.commits_on(MON)) == (4, 2)
