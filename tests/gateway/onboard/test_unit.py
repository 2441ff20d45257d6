"""A vehicle near one invented crossing."""

from itertools import groupby

import pytest

from gateway.onboard.unit import Notice
from safety.gate.standalone import driver_alert
from statemachines.machines.warnings import driver_alert as table
from tests.support.devices.nmea import sentence
from tests.support.slips import broken_by
from tests.support.vehicle.drives import EXTRACTS, late_cautions, town

pytestmark = pytest.mark.logic

STOP, AHEAD = (Notice("x", "Mill Lane", notice) for notice in ("stop", "crossing-ahead"))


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


def stopped_and_blind(one):
    """It was told to stop 30 m from the crossing, and has had no fix and no notice for a minute."""
    one.at(30, 0)
    one.unit.take_notice(STOP, one.second)
    assert {one.wait(1) for _ in range(60)} == {"warning"}
    return one


def test_a_stop_outlasts_the_fix_and_the_gateway_until_one_of_them_is_back(car):
    one = stopped_and_blind(car())
    assert [one.at(30, 0), one.wait(1), one.at(-200, 30), one.wait(9)] == [
        "warning",
        "warning",
        "none",
        "no_fix",
    ]
    one = stopped_and_blind(car())
    one.unit.take_notice(AHEAD, one.second)
    assert one.unit.level == "no_fix"


def test_with_neither_back_a_stop_gives_way_to_no_fix_after_ten_minutes(car):
    one = stopped_and_blind(car())
    assert [one.wait(540), one.wait(20)] == ["warning", "no_fix"]


def test_an_old_fix_is_reported_for_two_minutes_or_for_as_long_as_it_is_told_to_stop(car):
    (one := car()).at(30, 0)
    assert [bool(one.unit.fix_to_report(now_s)) for now_s in (100, 200)] == [True, False]
    one.unit.take_notice(STOP, 100)
    assert one.unit.fix_to_report(5000) is one.unit.motion.latest


def test_a_leap_that_no_vehicle_could_make_is_no_fix(car):
    one = car()
    assert [one.at(5000), one.at(50), one.at(4980)] == ["none"] * 3


def test_the_sound_aims_15_db_above_the_cab_up_to_105(car):
    assert [car(ambient_db=db).unit.sound_db for db in (60, 95, None)] == [75, 105, 105]


def test_the_unit_does_not_chase_its_own_sound(car):
    """Its microphone hears the alert too, a second late."""
    one, played = car(hears_noise=True), [0, 0]
    for second in range(60):
        one.unit.loudness.take(max(70 - second % 2 / 10, played[-2]), one.second)
        one.at(60 if second > 5 else 120, 0)
        if second == 15:
            one.unit.take_packet(one.second)
        played.append(one.unit.sound_db if one.unit.sound_left_s(one.second) else 0)
    assert [db for db in played if db] == [85] * 9


@pytest.mark.slow
@pytest.mark.parametrize("name", EXTRACTS)
def test_on_real_roads_every_crossing_is_cautioned_before_stopping_distance(name):
    with town(name) as roads:
        crossed, late, _ = late_cautions(roads.crossing_drives(10), roads.crossings, roads.listed)
    assert (crossed > 150, late) == (True, [])


@pytest.mark.parametrize(
    ("source", "target", "when", "rule"),
    [
        ("no-fix", "no-fix", ~table.has_fix, "train-warns-driver"),
        ("caution", "none", table.another, "crossing-alerts-driver"),
        ("none", "none", ~table.has_fix & ~table.train, "no-fix-is-said"),
        ("none", "warning-sounding", table.train, "alert-has-cause"),
        ("warning", "no-fix", ~table.has_fix & ~table.train, "stop-outlasts-silence"),
        ("warning", "caution", table.near & ~table.train, "stop-outlasts-silence"),
    ],
)
def test_the_table_is_proved_and_a_slip_is_caught(source, target, when, rule):
    assert rule in broken_by(driver_alert.STANDALONE, source, target, when)
