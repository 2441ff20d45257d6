"""Feeds that give each platform as a stop of its own, with no parent."""

import csv
import io
import zipfile
from datetime import date

import pytest

from gateway.services.plans.describer.berths import Sighting
from gateway.services.plans.drafts.conflicts import Finder
from gateway.services.plans.service import sighted
from gateway.services.plans.timetable import Timetable
from specs.formats.timetables.export import as_gtfs
from specs.formats.timetables.gtfs import read_gtfs, read_gtfs_days
from specs.site.plans import Planning
from tests.specs.formats.timetables.test_plans import FEED, MONDAY
from tests.support.needs import shared
from tests.support.processes import fumikiri

STOPS = """stop_id,stop_name,stop_lat,stop_lon,parent_station
101,Ash,51.0000,0.0,
102,Ash,51.0001,0.0,
201,Beech,51.0500,0.0,
202,Beech,51.0501,0.0,
bus,Ash,51.0002,0.0,
hall,Beech,51.0502,0.0,
"""
TIMES = """trip_id,arrival_time,departure_time,stop_id,stop_sequence
up,9:00:00,9:00:00,101,1
up,9:10:00,9:10:00,201,2
down,9:05:00,9:05:00,202,1
down,9:15:00,9:15:00,102,2
coach,9:00:00,9:00:00,bus,1
"""
TRIPS = "route_id,service_id,trip_id\nrail,week,up\nrail,week,down\nbus,week,coach"


def feed_in(folder, old="", new="", trips=TRIPS):
    files = FEED | {"stops": STOPS.replace(old, new), "stop_times": TIMES, "trips": trips}
    for key, text in files.items():
        (folder / f"{key}.txt").write_text(text)
    return folder


def test_opposing_trains_share_their_stretch_and_the_stop_ids_are_kept(tmp_path):
    plan = read_gtfs(feed_in(tmp_path), MONDAY)
    assert {key: (one.name, one.platforms) for key, one in plan.stations.items()} == {
        "ash": ("Ash", {"101": "101", "102": "102"}),
        "beech": ("Beech", {"201": "201", "202": "202"}),
    }
    # A site file may go on naming a station by one of its stops.
    timetable, rules = Timetable(plan), Planning(single_line=(("101", "201"),))
    (conflict,) = Finder(timetable, rules, {}).among(["up"]).values()
    assert conflict.words == "up and down meet on the single line between Ash and Beech at 09:05"
    assert sighted(timetable, Sighting("down", "102", "arrive", timetable.start_utc_s + 33_300))[
        "down"
    ]
    (path := tmp_path / "out.zip").write_bytes(as_gtfs(plan))
    with zipfile.ZipFile(path) as archive:
        times = csv.DictReader(io.StringIO(archive.read("stop_times.txt").decode()))
    assert [row["stop_id"] for row in times] == ["101", "201", "202", "102"]
    assert read_gtfs(path, MONDAY) == plan


@pytest.mark.parametrize(
    ("old", "new", "joined"),
    [
        ("102,Ash,", "102, ASH  Southbound,", {"ash": ["101", "102"]}),
        ("102,Ash,", "102,Ash (Platform 2),", {"ash": ["101", "102"]}),
        ("102,Ash,", "102,Ash Vale,", {}),
        ("102,Ash,51.0001", "102,Ash,51.0026", {"ash": ["101", "102"]}),
        ("102,Ash,51.0001", "102,Ash,51.0028", {}),
        ("102,Ash,51.0001,0.0", "102,Ash,,", {}),
        ("bus,Ash", "ash,Ash", {"ash-101": ["101", "102"]}),
    ],
)
def test_only_stops_of_one_name_that_lie_close_together_are_joined(tmp_path, old, new, joined):
    found = read_gtfs_days(feed_in(tmp_path, old, new), [MONDAY]).joined
    assert found == joined | {"beech": ["201", "202"]}


def test_a_loose_stop_joins_the_station_beside_it(tmp_path):
    read = read_gtfs_days(feed_in(tmp_path, "51.0501,0.0,", "51.0501,0.0,hall"), [MONDAY])
    assert (read.joined["hall"], list(read.plans[0].stations)) == (["201"], ["ash", "hall"])


def test_a_station_is_the_same_on_a_day_that_uses_one_platform(tmp_path):
    feed = feed_in(tmp_path, trips=TRIPS.replace("week,down", "never,down"))
    assert list(read_gtfs(feed, MONDAY).stations) == ["ash", "beech"]


def test_the_import_says_what_it_joined_and_can_be_told_not_to(tmp_path):
    words = "plan", "import", feed_in(tmp_path), "--date", MONDAY, "--state", tmp_path / "state"
    said = fumikiri(*words).stdout
    assert "Joined as Ash (ash): stops 101, 102\n" in said
    assert ("2 stations" in said, "4 stations" in fumikiri(*words, "--no-join").stdout) == (
        True,
        True,
    )


@pytest.mark.parametrize(
    ("name", "day"), [("caltrain-2023", date(2023, 11, 7)), ("caltrain-2026", date(2026, 3, 2))]
)
def test_a_real_feed_with_its_parents_struck_out_gets_the_same_stations(tmp_path, name, day):
    with zipfile.ZipFile(feed := shared(f"data/gtfs/{name}.zip")) as archive:
        archive.extractall(tmp_path)
    (stops,) = tmp_path.rglob("stops.txt")
    stops.write_text(stops.read_text().replace("parent_station", "struck_out"))

    def groups(path):
        return sorted(sorted(s.platforms.values()) for s in read_gtfs(path, day).stations.values())

    assert groups(stops.parent) == groups(feed)
