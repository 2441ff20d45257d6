from dataclasses import replace
from itertools import permutations

import pytest

from gateway.services.road.store import Episode, Episodes
from gateway.services.road.vehicle import Vehicle
from safety.gate.standalone import Fleet, vehicle_notice
from safety.proof.influence import reports_only_add
from statemachines.machines.level_crossing import crossing
from statemachines.machines.warnings import vehicle_notice as table
from statemachines.notation.guards import Fact
from statemachines.wiring import network_for
from tests import scenarios
from tests.support.processes import wait_for
from tests.support.services.served import SITE as SERVED
from tests.support.services.served import served
from tests.support.services.terminals import lat_lon
from tests.support.slips import broken_by

SITE = scenarios.site_of("road")


def told(sightings, now_s, road_open=False):
    """The zones' edges are 300, 200 and 100 m out. The limit is 50 km/h, or 13.9 m/s."""
    vehicle = Vehicle(SITE.crossings["lane"].road, Fleet(vehicle_notice.STANDALONE).start())
    for name, at_s, *speed in sightings:
        vehicle.heard_by(name, at_s, speed[0] if speed else None)
    vehicle.update(road_open, now_s)
    return vehicle.notice


@pytest.mark.parametrize(
    ("sightings", "now_s", "notice"),
    [
        ([("far", 0)], 0, "stop"),
        ([("far", 0), ("far", 3), ("mid", 4), ("far", 5)], 5, "overspeed"),
        ([("far", 0), ("mid", 8), ("mid", 8)], 8, "stop"),
        ([("far", 0), ("mid", 4)], 11, "overspeed"),
        ([("far", 0), ("mid", 4), ("mid", 11)], 12, "stop"),  # It has not reached the next.
        ([("far", 0), ("mid", 4), ("mid", 5, 9)], 5, "stop"),
        ([("mid", 0, 20)], 4, "overspeed"),
        ([("mid", 0, 20)], 6, "stop"),
        ([("near", 0, 30), ("mid", 3, 30)], 3, "stop"),  # Driving away.
        ([("near", 0, 30), ("other-side", 4, 30)], 4, "stop"),
        ([("far", 0), ("mid", 0.2)], 1, "stop"),  # From a drive, where both zones overlap.
        ([("other-side", 0, 14)], 0, "overspeed"),  # It takes 50 m to stop.
        ([("other-side", 0, 11)], 0, "stop"),
    ],
)
def test_whatever_the_order_of_reports_a_vehicle_is_told_the_same(sightings, now_s, notice):
    assert {told(order, now_s) for order in permutations(sightings)} == {notice}
    assert told(sightings, now_s, road_open=True) == "crossing-ahead"


def speeding():
    """Two fixes with no speed of their own show 30 m/s, 100 m from the crossing."""
    vehicle = Vehicle(SITE.crossings["lane"].road, Fleet(vehicle_notice.STANDALONE).start())
    vehicle.placed(130, None, 0, None)
    vehicle.placed(100, None, 1, None)
    return vehicle


@pytest.mark.parametrize(
    ("report", "notice"),
    [
        (lambda vehicle: vehicle.placed(100, None, 1.02, None), "overspeed"),  # Sent twice.
        (lambda vehicle: vehicle.placed(200, None, 0.5, 0), "overspeed"),
        (lambda vehicle: vehicle.placed_roughly(80, 2), "overspeed"),
        (lambda vehicle: vehicle.placed(100, None, 2.5, None), "stop"),
        (lambda vehicle: vehicle.placed(95, None, 2, 3), "stop"),
    ],
)
def test_only_a_new_and_good_fix_shows_that_a_vehicle_has_slowed(report, notice):
    report(vehicle := speeding())
    vehicle.update(False, 3)
    assert vehicle.notice == notice


def test_only_a_fresh_fix_takes_a_vehicle_out_of_the_zone(tmp_path):
    with served(tmp_path, SERVED.replace("plan:", "    road: {range: 300 m}\nplan:")) as box:
        box.in_service()
        box.client("operator").post("crossings/lane/close")
        client = box.client("vehicle")

        def told(south_m, age_s):
            lat, lon = lat_lon(0, -south_m)
            fix = {"lat": lat, "lon": lon, "accuracy_m": 5, "age_s": age_s}
            answer = client.post("road/reports", json=[{"vehicle": "a", "fix": fix}]).json()
            return [one["notice"] for one in answer]

        wait_for(lambda: told(30, 0) == ["stop"])
        assert [told(30, 600), told(900, 60), told(900, 0), told(900, 60)] == [
            ["stop"],
            ["stop"],
            [],
            [],
        ]


def test_a_vehicle_is_never_told_crossing_ahead_by_a_slip_in_the_table():
    broken = broken_by(vehicle_notice.STANDALONE, "stop", "crossing-ahead", ~table.too_fast)
    assert "told-to-stop-unless-open" in broken


def test_no_vehicle_report_reaches_the_crossing_and_a_wire_that_did_is_found():
    network = network_for(SITE)
    assert [result.proved for result in reports_only_add(SITE, network)] == [True]
    road = network.machine["crossing/lane"]
    train = road.inputs[crossing.train] & ~Fact("road-watch/lane:escalates")
    miswired = replace(road, inputs={**road.inputs, crossing.train: train})
    machines = [miswired if one is road else one for one in network.machines]
    (result,) = reports_only_add(SITE, replace(network, machines=machines))
    assert (result.proved, "hut.do0" in result.detail) == (False, True)


def test_an_old_id_is_gone_from_the_disk_and_was_never_in_the_journal(tmp_path):
    store = Episodes(tmp_path)
    for utc_s, vehicle in ((100, "OLD-PLATE"), (300, "NEW-PLATE")):
        store.add(Episode("lane", utc_s, vehicle, 80, 50, 200))
    store.forget_ids({"lane": 200}, 400)
    assert [one.vehicle for one in store.latest(5)] == ["NEW-PLATE", None]
    assert "PLATE" not in str(store.waiting_notes(5))
    assert b"OLD-PLATE" not in b"".join(path.read_bytes() for path in tmp_path.iterdir())
    store.close()
