"""A vehicle near one invented crossing. Distances are set out with pyproj's own geodesics."""

import math
from contextlib import ExitStack
from itertools import groupby

import pytest
from pyproj import Geod

from gateway.onboard.database import opened
from gateway.onboard.lookout import Lookout
from gateway.onboard.unit import Notice, Unit
from hal.gnss.nmea import Receiver
from safety.gate.standalone import driver_alert
from specs.formats.crossing_lists.record import Listed, Listing
from statemachines.machines.warnings import driver_alert as table
from tests.support.devices.nmea import rmc, sentence
from tests.support.slips import broken_by
from tests.support.vehicle.drives import EXTRACTS, town

pytestmark = pytest.mark.logic


class Car:
    def __init__(self, crossings, roads="0", lat=35, lon=139, **options):
        crossings.add(Listing([Listed("x", lat, lon, "Mill Lane", roads)]))
        self.unit, self.place, self.second = Unit(Lookout(crossings), **options), (lon, lat), 0

    def at(self, before_m, speed=10, course=0, aside_m=0, way=0, more=b""):
        """That far before the crossing, on a road that runs that `way`."""
        towards = way + 180 + math.degrees(math.atan2(aside_m, before_m))
        lon, lat, _ = Geod(ellps="WGS84").fwd(*self.place, towards, math.hypot(before_m, aside_m))
        self.second, receiver = self.second + 1, Receiver()
        data = rmc(self.second, lat, lon, speed, course) + more
        for reading in (*receiver.feed(data), *receiver.flush()):
            self.unit.take_reading(reading, self.second)
        return self.unit.level

    def wait(self, seconds):
        self.second += seconds
        self.unit.step(self.second)
        return self.unit.level


@pytest.fixture
def car(tmp_path):
    with ExitStack() as stack:
        names = (tmp_path / str(n) for n in range(99))
        yield lambda *a, **k: Car(stack.enter_context(opened(next(names), write=True)), *a, **k)


@pytest.mark.parametrize(
    ("lat", "lon"), [(0.5, 0.5), (35, 139), (-78, 20), (89.9, 0), (66, 179.9995)]
)
@pytest.mark.parametrize(
    ("mph", "inside_m", "outside_m"), [(20, 109, 112), (40, 219, 222), (80, 290, 380)]
)
def test_the_guard_range_is_in_metres_everywhere(car, lat, lon, mph, inside_m, outside_m):
    levels = [
        car("any", lat, lon).at(m, mph * 0.44704, 270, way=270) for m in (inside_m, outside_m)
    ]
    assert levels == ["caution", "none"]


@pytest.mark.parametrize(
    ("roads", "given", "level"),
    [
        ("0", {"course": 180, "way": 180}, "caution"),
        ("0", {"course": 14, "way": 14}, "caution"),
        ("0", {"course": 40, "way": 40}, "none"),
        ("N", {"course": 37, "way": 37}, "caution"),
        ("N", {"course": 39, "way": 39}, "none"),
        ("350-30", {"course": 220, "way": 220}, "caution"),
        ("0; 90 one-way", {"course": 90, "way": 90}, "caution"),
        ("0; 90 one-way", {"course": 270, "way": 270}, "none"),
        ("any", {"course": 70, "way": 70}, "caution"),
        ("0", {"course": None, "way": 70}, "caution"),
        ("0", {"aside_m": 50}, "none"),
        ("any", {"course": 180}, "none"),
        ("0", {"course": 180, "more": sentence("HEHDT,2.0,T")}, "caution"),
    ],
)
def test_a_crossing_counts_only_ahead_on_one_of_its_roads(car, roads, given, level):
    assert car(roads).at(90, **given) == level


def test_one_that_queues_on_the_crossing_is_cautioned_and_one_that_stops_beyond_it_is_not(car):
    for stops_m, level in ((-8, "caution"), (-60, "none")):
        one = car()
        for before_m in range(92, stops_m, -10):
            one.at(before_m)
        assert [one.at(stops_m, 0, None) for _ in range(20)][-1] == level


def test_slowing_down_does_not_end_a_caution(car):
    one = car()
    assert {one.at(215 - 5 * n, 20 if n < 2 else 5) for n in range(30)} == {"caution"}


def test_an_alert_shows_for_five_seconds_and_its_sound_stops_by_itself(car):
    one, heard = car(), []
    levels = [one.at(100)] + [one.at(110 + 10 * n, course=180) for n in range(7)]
    assert levels == ["caution"] * 5 + ["none"] * 3
    one.unit.take_packet(one.second)
    assert one.at(170, course=180) == "none"
    for _ in range(200):
        heard.append(
            (
                one.at(100, 0, None, more=sentence("HEHDT,0,T")),
                bool(one.unit.sound_left_s(one.second)),
            )
        )
    assert [(*what, len(list(run))) for what, run in groupby(heard)] == [
        ("warning", True, 8),
        ("warning", False, 140),
        ("caution", False, 52),
    ]


def test_with_no_fix_it_says_so_and_any_train_warns(car):
    one = car()
    assert [one.wait(0), one.at(900), one.wait(4), one.wait(1)] == [
        "no_fix",
        "none",
        "none",
        "no_fix",
    ]
    one.unit.take_notice(Notice("x", "Mill Lane", "stop"), one.second)
    assert [one.wait(0), one.wait(7), one.wait(2)] == ["warning", "warning", "no_fix"]


def test_a_leap_that_no_vehicle_could_make_is_no_fix(car):
    one = car()
    assert [one.at(5000), one.at(50), one.at(4980)] == ["none"] * 3


def test_the_sound_aims_15_db_above_the_cab_up_to_105(car):
    assert [car(ambient_db=db).unit.sound_db for db in (60, 95, None)] == [75, 105, 105]


@pytest.mark.slow
@pytest.mark.parametrize("name", EXTRACTS)
def test_on_real_roads_every_crossing_is_cautioned_before_stopping_distance(name):
    with town(name) as roads:
        crossed, late = roads.late_cautions(10)
    assert (crossed > 150, late) == (True, [])


@pytest.mark.parametrize(
    ("source", "target", "when", "rule"),
    [
        ("no-fix", "no-fix", ~table.has_fix, "train-warns-driver"),
        ("caution", "none", table.another, "crossing-alerts-driver"),
        ("none", "none", ~table.has_fix & ~table.train, "no-fix-is-said"),
        ("none", "warning-sounding", table.train, "alert-has-cause"),
    ],
)
def test_the_table_is_proved_and_a_slip_is_caught(source, target, when, rule):
    assert rule in broken_by(driver_alert.STANDALONE, source, target, when)
