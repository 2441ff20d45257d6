"""Trains run at 20 m/s and gain 1 m/s². Signal S stands at 22 km, between d20 and d22."""

import math
import random

import pytest

from gateway.base.status.overview import Signalling, signalling_of
from gateway.services.workers.trains.signals import Aspects, StopSignal, stop_signals
from specs.examples import DEMO_SITE
from specs.site_file import load_site
from statemachines.wiring.station.locks import Locks
from tests.support.services.workers import Scene

RED = Aspects({"S"})
LINE = {"acceleration_mps2": 1, "stations": {}}
REDS = {"braking_mps2": 1, "overrun": "20 m"}


def signalled(km=23.3, aspects=RED, red_for_s=130, line=None, reds=None):
    signal = StopSignal("S", frozenset({("X/d20", "X/d22")}), 120)
    workers = {"red_signals": REDS | (reds or {})}
    scene = Scene(km, line=LINE | (line or {}), signals=[signal], workers=workers)
    scene.aspects = aspects
    scene.wait(red_for_s)
    scene.step("d18", "d20")
    return scene


def test_a_train_held_at_red_alarms_only_once_the_signal_clears():
    scene = signalled()
    assert {scene.wait(1) for _ in range(1200)} == {"countdown"}
    told = scene.briefing.announcement
    # 1,253 m from the overrun's end. At its quickest it is 50 m short of that at 10 m/s, and loses
    # 2.5 s in gaining speed. Less the warning, 2 s for the page and 1 s for the signal to be read.
    assert (told.held_at, told.alarm_in_s) == ("S", pytest.approx(4.65, abs=0.25))
    scene.aspects = Aspects()
    assert (scene.wait(4), scene.briefing.announcement.held_at) == ("countdown", None)
    assert scene.wait(1) == "alarm"


@pytest.mark.parametrize(
    "how",
    [
        {"aspects": Aspects()},
        {"aspects": Aspects({"S"}, passable={"S"})},
        {"reds": {"count": False}},
        {"reds": {"overrun": "200 m"}},
        {"line": {"crossovers": [{"at": f"{km} km", "between": ["d", "u"]} for km in (21, 23)]}},
    ],
)
def test_a_signal_that_may_not_hold_the_train_puts_nothing_off(how):
    # 3,273 m from its entry, less 5 s of feed delay, 2 s for the page and the warning itself.
    assert signalled(**how).until("alarm") == 97


def test_a_signal_that_went_back_in_front_of_the_driver_puts_nothing_off():
    assert signalled(red_for_s=10).until("alarm") == 97


def test_a_signal_that_was_not_watched_for_a_while_may_have_just_gone_back():
    scene = signalled()
    scene.now_s += 3
    assert scene.until("alarm") == 94


def test_a_party_that_a_train_could_reach_in_time_from_the_signal_is_alarmed_as_ever():
    assert signalled(km=22.5).until("alarm") == 57


def test_a_train_that_passes_the_signal_at_red_alarms_at_once():
    scene = signalled()
    assert (scene.wait(150), scene.step("d20", "d22")) == ("countdown", "alarm")


def test_the_count_goes_on_past_a_signal_that_has_cleared():
    blocks = {f"X/d{km}": f"{km} km" for km in (0, 18, 20, 22, 23, 30)}
    scene = signalled(line={"tracks": {"d": {"blocks": blocks, "to": "40 km"}}})
    scene.wait(150)
    scene.aspects = Aspects()
    assert (scene.wait(2), scene.step("d20", "d22"), scene.until("alarm")) == (
        "countdown",
        "countdown",
        3,
    )


def test_a_train_that_has_vanished_is_not_taken_to_be_held():
    scene = signalled()
    assert (scene.wait(150), scene.step("d20", None)) == ("countdown", "alarm")


def test_a_signal_says_nothing_of_a_train_that_was_last_heard_of_before_it_held():
    scene = signalled(red_for_s=100)
    scene.cut = {"feed"}
    assert scene.until("alarm") == 97


@pytest.mark.parametrize("seed", range(12))
def test_no_alarm_is_late_whenever_the_signal_clears_and_however_the_driver_comes_up_to_it(seed):
    """The driver brakes as late and as hard as is allowed, and may hang back for a run at it."""
    chance = random.Random(seed)
    post_m, clears_s = chance.uniform(23_240, 23_300), chance.uniform(95, 135)
    waits_at_m = chance.choice([math.inf, 21_900])
    scene = signalled(post_m / 1000)
    x, speed, now_s, alarm_s, told = 20_100.0, 20.0, 0.0, None, False
    while x < post_m:
        stop_m = min(22_020, waits_at_m if now_s < clears_s - 10 else math.inf)
        top = math.sqrt(2 * max(0, stop_m - x)) if now_s < clears_s else 20
        speed = min(20, speed + 0.125, top)
        x, now_s = x + speed / 8, now_s + 0.125
        if now_s.is_integer():
            scene.aspects = RED if now_s < clears_s + 1 else Aspects()
            if told is False and x > 22_000:
                told = now_s + 4
            if told == now_s:
                scene.step("d20", "d22")
            if scene.wait(1) == "alarm":
                alarm_s = alarm_s or now_s
    assert now_s - alarm_s >= 61


def test_the_example_lines_signals_guard_the_joints_beyond_them():
    found = {one.name: one for one in stop_signals(Locks(load_site(DEMO_SITE)))}
    assert found["A3"] == StopSignal("A3", frozenset({("A-1", "A-e")}), 15)
    assert found["B2"].joints == {("moor", "B-e")}


def test_only_a_plain_red_is_counted_on():
    locks = Locks(load_site(DEMO_SITE))
    assert Aspects.of(locks, signalling_of(locks.site, None)).red == set()
    signals = {"A1": "red", "A2": "dark", "A3": "red", "A4": "unknown", "A5": "red", "A6": "green"}
    seen = Signalling(signals, {"A1": "unlit", "A5": "unknown"}, {"A3-B1": "given"})
    assert Aspects.of(locks, seen) == Aspects({"A1", "A3", "A5"}, {"A3", "A5"})
