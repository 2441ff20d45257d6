"""The road over the crossing runs north and south."""

import pytest

from hal.gnss.nmea import Compass, Receiver
from tests.support.devices.nmea import rmc, sentence

pytestmark = pytest.mark.logic

# As gpsd writes a variation of 7.5° west.
WESTERLY = "GPRMC,000001.00,A,3500.0000,N,13900.0000,E,0.0000,,020326,-7.5,W"


def hdt(degrees):
    return sentence(f"HEHDT,{degrees},T")


def hdm(degrees):
    return sentence(f"HCHDM,{degrees},M")


def compasses(data):
    receiver = Receiver()
    return [reading.compass for reading in (*receiver.feed(data), *receiver.flush())]


@pytest.mark.parametrize(
    ("bodies", "compass"),
    [
        (["HEHDT,274.5,T"], Compass(274.5, true=True)),
        (["HCHDG,100.0,2.0,E,12.5,W"], Compass(89.5, true=True)),
        (["HCHDG,358.0,1.0,W,5.0,E"], Compass(2, true=True)),
        (["HCHDG,100.0,2.0,W,,"], Compass(98, true=False)),
        (["HCHDM,0.0,M"], Compass(0, true=False)),
        (["HCHDM,5.0,M", WESTERLY], Compass(357.5, true=True)),
        ([WESTERLY, "HCHDG,100.0,,,,"], Compass(92.5, true=True)),
        (["HEHDT,90,T", "HCHDM,97,M"], Compass(90, true=True)),
        (["HEHDT,,T", "HCHDM,97,M"], Compass(97, true=False)),
        (["HEHDT,90,T", "HEHDT,,T"], None),
        (["HCHDM,999.9,M"], None),
        (["HCHDG,north,,,,"], None),
    ],
)
def test_a_heading_is_corrected_for_deviation_and_variation(bodies, compass):
    assert compasses(rmc(1, 35, 139) + b"".join(map(sentence, bodies))) == [compass]


def test_a_heading_lasts_two_seconds_and_through_midnight():
    data = hdt(90) + b"".join(rmc(86_399 + second, 35, 139) for second in range(5))
    assert [one and one.degrees for one in compasses(data)] == [90, 90, 90, None, None]


@pytest.mark.parametrize("speed", [0, 1])
@pytest.mark.parametrize(
    ("more", "level"),
    [
        (b"", "caution"),
        (hdt(5), "caution"),
        (hdt(180), "none"),
        (hdt(35), "none"),
        (hdm(35), "caution"),  # The variation could be the difference.
        (hdm(90), "none"),
        (sentence("HCHDG,35,5,W,25,W"), "caution"),
    ],
)
def test_a_slow_or_standing_vehicle_goes_by_its_compass(car, speed, more, level):
    assert car().at(70, speed, None, more=more) == level


def test_when_the_compass_falls_silent_any_heading_matches_again(car):
    one = car()
    levels = [one.at(70, 0, None, more=hdt(180) * (second < 2)) for second in range(5)]
    assert levels == ["none"] * 4 + ["caution"]


@pytest.mark.parametrize("speed", [0.8, 3])
def test_one_that_reverses_towards_the_crossing_is_cautioned_also_once_it_stands(car, speed):
    one = car()
    levels = [one.at(80 - speed * n, speed, 0, more=hdt(180)) for n in range(8)]
    levels += [one.at(80 - speed * 8, 0, None, more=hdt(180)) for _ in range(10)]
    assert set(levels) == {"caution"}


def test_a_passing_train_that_swings_the_compass_ends_no_caution(car):
    one = car()
    levels = [one.at(m, 10, 0, more=hdm(0)) for m in range(100, 30, -10)]
    levels += [one.at(30, 0, None, more=hdm(120)) for _ in range(20)]
    assert set(levels) == {"caution"}


@pytest.mark.parametrize(("reads", "then_reads", "heading"), [(340, 70, 90), (80, 170, 0)])
def test_the_course_corrects_a_compass_and_overrules_a_wild_one(car, reads, then_reads, heading):
    one = car()
    for before_m in range(900, 800, -10):
        one.at(before_m, 10, 0, more=hdm(reads))
        assert one.unit.motion.latest.heading == 0
    one.at(805, 1, None, more=hdm(then_reads))
    assert one.unit.motion.latest.heading == pytest.approx(heading)
