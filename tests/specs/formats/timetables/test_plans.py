"""Plans from GTFS and from tables, and back again."""

import json
import zipfile
from contextlib import closing
from datetime import date, time, timedelta

import openpyxl
import pytest

from gateway.services.plans.store import Plans
from specs.errors import InputError
from specs.formats.timetables.export import as_gtfs, as_simple_table
from specs.formats.timetables.gtfs import read_gtfs
from specs.formats.timetables.plan import clock
from specs.formats.timetables.simple_table import read_simple_table
from specs.site.plans import Planning
from tests.support.needs import shared
from tests.support.processes import fumikiri

MONDAY = date(2026, 3, 2)
FEED = {
    "agency": "agency_name,agency_url,agency_timezone\nHazel,https://hazel.example,Europe/London",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,"
    "end_date\nweek,1,1,1,1,1,0,0,20260101,20261231",
    "calendar_dates": "service_id,date,exception_type\nweek,20260303,2\n"
    "week,20260329,1\nweek,20261025,1",
    "routes": "route_id,route_short_name,route_type\nrail,Valley,2\nbus,9,3\ntram,Quay,900",
    "trips": "route_id,service_id,trip_id\nrail,week,late\nbus,week,coach\ntram,week,shuttle",
    "stops": "stop_id,stop_name,parent_station,platform_code\na,Alder,,\na1,Alder,a,1\n"
    "b,Birch,,\nc,Cedar,,",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "late,24:20:00,24:20:00,c,30\nlate,23:50:00,23:50:00,a1,5\nlate,,,b,10\n"
    "shuttle,0:00:00,0:00:00,b,1\nshuttle,0:07:00,0:07:00,c,2\ncoach,9:00:00,9:00:00,nowhere,1",
    "frequencies": "trip_id,start_time,end_time,headway_secs\nshuttle,0:30:00,1:30:00,1800",
}
TABLE = """Train;Station;Arr;Dep;Platform;Stops;Destination
1;Alder;;9:00;1;;=Cedar
1;Birch;9:10;9:10;;no;
1;Cedar;9:20;;;;
2;Cedar;;23:55;2;;
2;Alder;24:15:30;;;;
"""


def feed_in(folder, name="", old="", new=""):
    (feed := folder / "feed").mkdir(exist_ok=True)
    for key, text in FEED.items():
        (feed / f"{key}.txt").write_text(text.replace(old, new) if key == name else text)
    return feed


def times(train):
    return [(call.station, call.platform, clock(call.depart_s)) for call in train.calls]


@pytest.mark.parametrize(
    ("name", "day", "trains", "calls"),
    [
        ("caltrain-2023", "2023-11-07", 104, 1788),
        ("caltrain-2023", "2023-11-23", 32, 756),
        ("kobe-subway", "2017-06-06", 617, 8271),
    ],
)
def test_a_real_feed_gives_its_counts_and_the_same_plan_after_export(
    tmp_path, name, day, trains, calls
):
    feed, plans = shared(f"data/gtfs/{name}.zip"), []
    for state in (tmp_path / "first", tmp_path / "second"):
        found = json.loads(
            fumikiri("plan", "import", feed, "--date", day, "--state", state, "--json").stdout
        )
        assert (found["trains"], found["calls"]) == (trains, calls)
        fumikiri("plan", "export", feed := tmp_path / "out.zip", "--state", state, check=True)
        with closing(Plans(state)) as store:
            plans.append(store.day(Planning()).timetable.plan)
    assert plans[0] == plans[1]


def test_frequencies_parents_missing_times_and_times_past_midnight_are_read(tmp_path):
    trains = read_gtfs(feed_in(tmp_path), MONDAY).trains
    assert list(trains) == ["late", "shuttle@00:30:00", "shuttle@01:00:00"]
    assert times(trains["late"]) == [
        ("a", "1", "23:50:00"),
        ("b", "", "24:05:00"),
        ("c", "", "24:20:00"),
    ]
    assert times(trains["shuttle@01:00:00"]) == [("b", "", "01:00:00"), ("c", "", "01:07:00")]


@pytest.mark.parametrize(
    ("day", "half_past_zero"),
    [
        (date(2026, 3, 29), "2026-03-28T23:30:00+00:00"),
        (date(2026, 10, 25), "2026-10-25T01:30:00+01:00"),
    ],
)
def test_when_the_clocks_change_times_count_from_noon(tmp_path, day, half_past_zero):
    plan = read_gtfs(feed_in(tmp_path), day)
    assert plan.moment(1800).isoformat() == half_past_zero
    assert f"{plan.moment(9 * 3600):%H:%M}" == "09:00"


def test_a_zipped_folder_reads_as_the_folder_does(tmp_path):
    feed = feed_in(tmp_path)
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for path in feed.iterdir():
            archive.writestr(f"feed/{path.name}", path.read_text().encode("utf-8-sig"))
    assert read_gtfs(tmp_path / "feed.zip", MONDAY) == read_gtfs(feed, MONDAY)


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("stop_times", "24:20:00", "0:20:00", "stop_times.txt:4: trip late: it reaches b before"),
        (
            "stop_times",
            "0:07:00,c",
            "7 past,c",
            "stop_times.txt:6: departure_time: '7 past' is not",
        ),
        ("stop_times", "b,10", "z,10", "stop_times.txt:4: stops.txt has no stop z"),
        ("stop_times", "b,10", "b,5", "stop_sequence 5 twice"),
        ("frequencies", "1800", "0", "frequencies.txt:2: headway_secs must be more than 0"),
        ("frequencies", "1:30:00,1800", "99:00:00,1", "more than the limit of 50000 trains"),
        ("agency", "Europe/London", "GMT+1 or so", "agency.txt:2: .*not a time zone"),
        (
            "calendar_dates",
            "20260303",
            "20260302",
            "no train runs on 2026-03-02; the feed covers 2026-01-01 to 2026-12-31",
        ),
    ],
)
def test_a_faulty_feed_is_refused_with_its_file_and_line(tmp_path, name, old, new, said):
    with pytest.raises(InputError, match=said):
        read_gtfs(feed_in(tmp_path, name, old, new), MONDAY)


def test_a_table_gives_a_plan_that_survives_both_exports(tmp_path):
    (path := tmp_path / "day.csv").write_text(TABLE)
    plan = read_simple_table(path, MONDAY, "Asia/Tokyo")
    assert times(plan.trains["2"]) == [("Cedar", "2", "23:55:00"), ("Alder", "", "24:15:30")]
    assert [call.stops for call in plan.trains["1"].calls] == [True, False, True]
    path.write_bytes(as_simple_table(plan))
    assert ",'=Cedar" in path.read_text()
    assert read_simple_table(path, MONDAY, "Asia/Tokyo") == plan
    (path := tmp_path / "day.zip").write_bytes(as_gtfs(plan))
    assert read_gtfs(path, MONDAY) == plan


def test_a_failed_import_leaves_the_stored_plan_untouched(tmp_path):
    state = ("--state", tmp_path / "state")
    fumikiri("plan", "import", feed_in(tmp_path), "--date", MONDAY, *state, check=True)
    failed = fumikiri("plan", "import", tmp_path / "feed", "--date", "2027-01-04", *state)
    assert (failed.returncode, "covers 2026-01-01 to 2026-12-31" in failed.stderr) == (2, True)
    with closing(Plans(tmp_path / "state")) as store:
        assert store.day(Planning()).timetable.plan.day == MONDAY


def test_a_spreadsheet_may_hold_its_times_as_times_and_durations(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["train", "station", "arrival", "departure"])
    book.active.append([7, "Alder", None, time(23, 50)])
    book.active.append([7, "Birch", timedelta(hours=24, minutes=5), None])
    book.save(path := tmp_path / "day.xlsx")
    train = read_simple_table(path, MONDAY, "UTC").trains["7"]
    assert times(train) == [("Alder", "", "23:50:00"), ("Birch", "", "24:05:00")]


@pytest.mark.parametrize("again", ["ALDER", "Alder.", "Ａｌｄｅｒ"])
def test_two_spellings_of_a_station_are_refused(tmp_path, again):
    path = tmp_path / "day.csv"
    path.write_text(f"train,station,arrival,departure\n1,Alder,,9:00\n1,{again},9:10,\n")
    with pytest.raises(InputError, match=f"day.csv:3: {again} is spelt Alder earlier"):
        read_simple_table(path, MONDAY, "UTC")
