import json
import re

import pytest

from gateway.onboard.database import opened
from gateway.onboard.replay import timed_readings
from hal.gnss.nmea import Receiver
from tests.support.devices.nmea import rmc, sentence
from tests.support.needs import shared
from tests.support.processes import fumikiri

pytestmark = pytest.mark.logic

# The times of fix, and how many are valid, as the logs' own notes count them.
LOGS = {
    "bt451.log": 15,
    "nl2008u.log": 9,
    "nevada-drive.nmea": 4469,
    "quectel-l76k-dual.log": 130,
    "pygpsdata-mixed.log": 2,
    "firefly-II.log": 23,
    "gp-320fw-2019-04-07-coldboot.log": 2,
    "skytraq.log": 0,
    "beidou-bd.log": 5,
}


@pytest.mark.parametrize(("name", "fixes"), LOGS.items())
def test_a_real_log_replays_and_agrees_with_gpsd(tmp_path, name, fixes):
    log = shared(f"data/nmea/{name}")
    with opened(tmp_path / "db", write=True):
        done = fumikiri("onboard", "--db", tmp_path / "db", "--gps", log, "--json")
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    ours = {(line["time"] + ".000")[:12]: line for line in lines if line["lat"] is not None}
    assert (done.returncode, len(ours)) == (0, fixes)
    assert fixes or {line["level"] for line in lines} == {"no_fix"}
    if (check := log.with_name(f"{name}.chk")).exists():
        reports = map(json.loads, re.findall(rb'\{"class":"TPV".*\}', check.read_bytes()))
        theirs = {r["time"][11:23]: r for r in reports if r["mode"] > 1 and "time" in r}
        assert theirs.keys() <= ours.keys()
        assert len(theirs) >= fixes / 2
        for time in theirs:
            one, other = ours[time], theirs[time]
            assert (one["lat"], one["lon"]) == pytest.approx((other["lat"], other["lon"]), abs=1e-7)
            # A sentence may give only hundredths of a knot.
            assert one["speed_mps"] == pytest.approx(
                other.get("speed", one["speed_mps"]), abs=0.006
            )


def read(data, piece=10_000):
    receiver = Receiver()
    pieces = (data[n : n + piece] for n in range(0, len(data), piece))
    return [*(reading for one in pieces for reading in receiver.feed(one)), *receiver.flush()]


@pytest.mark.parametrize("ending", [b"\r\n", b"\n", b"\r", b"", b"\xb5\x62$\x00\n"])
@pytest.mark.parametrize("piece", [1, 7, 1000])
def test_line_endings_noise_and_how_the_bytes_arrive_do_not_matter(ending, piece):
    data = b"".join(rmc(s, -33.5, -70.25, 10, 90, talker="BD").strip() + ending for s in range(3))
    found = [(r.utc.second, r.lat, r.lon, round(r.speed_mps), r.course) for r in read(data, piece)]
    assert found == [(second, -33.5, -70.25, 10, 90) for second in range(3)]


@pytest.mark.parametrize(
    "data",
    [
        rmc(0, 35, 139, status="V"),
        rmc(0, 35, 139, mode="S"),
        rmc(0, 35, 139, mode="E"),
        rmc(0, 35, 139) + sentence("GPGGA,000000.00,3500.0,N,13900.0,E,8,9,1,0,M,0,M,,"),
        rmc(0, 0, 0),
        rmc(0, 95, 139),
        rmc(0, 35, 139, speed_mps=300),
        rmc(0, 35, 139).replace(b"3500", b"3501"),
        sentence("GPRMC,000000,A,3575.0,N,13900.0,E,,,020326,,"),
        sentence("GPRMC,000000,A,3500.0,,13900.0,E,,,020326,,"),
        sentence("GPRMC,000000,A,,,,,,,,,"),
        sentence("GPRMC,996161,A,nan,N,inf,E,x,y,,,"),
    ],
)
def test_void_simulated_and_impossible_fixes_are_not_positions(data):
    assert not any(reading.valid for reading in read(data))


def from_gpsd(quality, satellites):
    """A second's sentences, in the form that gpsd's pseudonmea.c gives a binary receiver's."""
    place = "120000.00,3500.0000,N,13900.0000,E"
    return sentence(f"GPGGA,{place},{quality},{satellites},0.90,12.00,M,39.000,M,,") + sentence(
        "GPRMC,120000.00,A,3500.0000,N,13900.0000,E,19.4384,90.000,020326,-7.5,W"
    )


@pytest.mark.parametrize(
    ("data", "hdop"),
    [
        (from_gpsd(6, "09"), 0.9),
        (from_gpsd(6, "02"), 5),
        (from_gpsd(6, "00"), None),
        (from_gpsd(6, ""), None),
        (from_gpsd(8, "09"), None),
        (from_gpsd(6, "09") + rmc(43_200, 35, 139, mode="E"), None),
        (from_gpsd(6, "09") + rmc(43_200, 35, 139, status="V"), None),
        (sentence("GNGNS,120000.00,3500.0,N,13900.0,E,AEN,07,1.1,12,39,,"), 1.1),
        (sentence("GNGNS,120000.00,3500.0,N,13900.0,E,EEN,07,1.1,12,39,,"), None),
    ],
)
def test_dead_reckoning_is_a_fix_while_satellites_are_in_use(data, hdop):
    found = [(one.lat, one.lon, one.hdop) for one in read(data) if one.valid]
    assert found == ([(35, 139, hdop)] if hdop else [])


def test_a_log_runs_on_through_midnight(tmp_path):
    (log := tmp_path / "log").write_bytes(
        b"".join(rmc(s, 35, 139) for s in (86_398, 86_399, 86_401))
    )
    assert [(now_s, jumped) for now_s, jumped, _ in timed_readings(log)] == [
        (0, False),
        (1, False),
        (3, False),
    ]
