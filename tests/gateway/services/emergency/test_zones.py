import math
import random

import pytest

from gateway.services.emergency.position.zones import Doubt, Fix, Scan, Zones
from specs.errors import InputError
from specs.site_file import load_site
from tests.support import needs
from tests.support.services.terminals import CORNERS, access_points, at, fix_at, site_with

ROAD_TO_THE_EAST = "zone: {length: 40 m, width: 10 m, bearing: 90}"


def place(site, fix=None, scan=None):
    return Zones(site).place(["lane"], fix, scan)


def heard_at(east_m, north_m, noise=lambda: 0, among=CORNERS):
    """By the log-distance law, with the default -40 dBm at a metre and an exponent of 2.5."""
    ranges = {b: max(1, math.dist((east_m, north_m), CORNERS[b])) for b in among}
    return Scan({b: -40 - 25 * math.log10(range_m) + noise() for b, range_m in ranges.items()})


def test_a_crossing_with_only_a_position_has_a_zone():
    zones = Zones(load_site(needs.shared("sites/bench.yaml")))
    assert zones.place(["mill-lane"], Fix(35.7031, 139.4435, 5), None).inside
    assert not zones.place(["mill-lane"], Fix(35.7035, 139.4435, 5), None).inside


@pytest.mark.parametrize(
    ("east_m", "north_m", "accuracy_m", "crossing", "doubt"),
    [
        (19, 4, 0, "lane", None),
        (4, 19, 0, "lane", Doubt.OUTSIDE),
        (0, 19.5, 15, "lane", None),
        (0, 20.5, 15, "lane", Doubt.OUTSIDE),
        (0, 54, 50, "lane", None),
        (0, 0, 51, "lane", Doubt.INACCURATE),
        (124, 0, 5, "lane", Doubt.OUTSIDE),
        (126, 0, 5, None, Doubt.OUTSIDE),
        (0, 900, 2000, None, Doubt.INACCURATE),
    ],
)
def test_a_fix_is_inside_if_its_circle_touches_the_zone(
    east_m, north_m, accuracy_m, crossing, doubt
):
    found = place(site_with(ROAD_TO_THE_EAST), fix_at(east_m, north_m, accuracy_m))
    assert (found.crossing, found.doubt) == (crossing, doubt)


def test_a_bearing_runs_clockwise_from_north():
    site = site_with("zone: {length: 60 m, width: 4 m, bearing: 30}")
    assert place(site, fix_at(12.5, 21.65, 0)).inside
    assert not place(site, fix_at(-12.5, 21.65, 0)).inside


def test_a_polygon_may_be_concave():
    corners = [(-20, -20), (20, -20), (20, 0), (0, 0), (0, 20), (-20, 20)]
    site = site_with(f"zone: {{polygon: [{', '.join(at(*corner) for corner in corners)}]}}")
    assert place(site, fix_at(-10, 10, 1)).inside
    assert not place(site, fix_at(10, 10, 1)).inside


def test_stale_readings_do_not_count():
    site = site_with(access_points())
    assert place(site, fix_at(0, 0, age_s=10)).inside
    assert place(site, fix_at(0, 0, age_s=10.1)).doubt is Doubt.STALE
    assert place(site, scan=Scan(heard_at(0, 0).dbm, age_s=11)).doubt is Doubt.STALE
    assert place(site).doubt is Doubt.NO_POSITION


def test_the_far_side_of_the_earth_is_outside():
    site = site_with(access_points())
    for fix in (Fix(-35, -41, 5), Fix(35, -41, 5), Fix(90, 180, 5)):
        assert not place(site, fix, heard_at(0, 0)).inside


def test_of_two_zones_touched_the_one_named_on_the_page_wins_and_else_the_nearer():
    zones, both = Zones(site_with(second_at=(60, 0))), ["lane", "second"]
    assert zones.place(both, fix_at(35, 0, 30), None).crossing == "second"
    assert zones.place(both, fix_at(35, 0, 30), None, prefer="lane").crossing == "lane"
    assert zones.place(both, fix_at(60, 0, 3), None, prefer="lane").crossing == "second"


def test_access_points_alone_find_a_person_on_the_crossing_through_six_decibels_of_noise():
    zones, chance = Zones(site_with(ROAD_TO_THE_EAST, access_points())), random.Random(4)

    def inside(east_m, north_m):
        scan = heard_at(east_m, north_m, lambda: chance.gauss(0, 6))
        return zones.place(["lane"], None, scan).inside

    on = [inside(chance.uniform(-20, 20), chance.uniform(-5, 5)) for _ in range(200)]
    assert sum(on) >= 196
    assert sum(inside(0, 90) for _ in range(200)) <= 4


def test_clean_signals_give_the_position():
    radio_map = Zones(site_with(access_points())).of["lane"].radio_map
    estimate = radio_map.estimate(heard_at(7, -3).dbm)
    assert math.dist((estimate.east_m, estimate.north_m), (7, -3)) < 2.5


def test_signals_rescue_a_poor_fix_but_never_overrule_one_that_touches():
    site = site_with(access_points())
    assert place(site, fix_at(40, 40, 120), heard_at(0, 0)).inside
    assert place(site, fix_at(0, 0), heard_at(0, 0, noise=lambda: -25)).inside
    assert not place(site, fix_at(80, 0, 5), heard_at(80, 0)).inside


def test_unregistered_access_points_are_ignored_and_a_site_can_require_its_own():
    stranger = Scan({"02:00:00:00:00:99": -30})
    assert place(site_with(access_points()), scan=stranger).doubt is Doubt.NO_POSITION
    strict = site_with(access_points(), terminals="require_access_point: true")
    assert place(strict, fix_at(0, 0), stranger).doubt is Doubt.NO_ACCESS_POINT
    assert place(strict, fix_at(0, 0), heard_at(0, 0, among=[*CORNERS][:1])).inside


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (f"zone: {{polygon: [{at(0, 0)}, {at(9, 9)}, {at(9, 0)}, {at(0, 9)}]}}", "crosses itself"),
        (
            f"zone: {{width: 5 m, polygon: [{at(0, 0)}, {at(9, 9)}, {at(9, 0)}]}}",
            "either `polygon`",
        ),
        (f"zone: {{polygon: [{at(0, 0)}, {at(9, 9)}, {at(900, 0)}]}}", "is 900 m from"),
        (f"access_points: [{{bssid: hut, position: {at(0, 0)}}}]", "is not a BSSID"),
        (access_points().replace(":02", ":01"), "listed twice"),
    ],
)
def test_a_slip_in_a_zone_is_refused_with_its_cause(keys, message):
    with pytest.raises(InputError, match=message):
        site_with(keys)
