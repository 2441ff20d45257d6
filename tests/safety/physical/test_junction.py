"""Trains work a junction through every kind of trouble, and are judged by where they are."""

from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

from safety.gate.notation import Invariants
from statemachines.machines.level_crossing import warning_time
from statemachines.machines.station import lock_ahead, presence, route
from statemachines.notation.guards import ALWAYS, NEVER
from tests.safety.physical.days import PAUSES_S, DeadEndError, deeds_for, play
from tests.safety.physical.deeds import TROUBLES
from tests.safety.physical.judge import AccidentError
from tests.safety.physical.railway import gateway

DAYS = settings().max_examples // 7
"""Of each kind: seven as a rule, and some 300 with `--hypothesis-profile=deep`."""


def play_days(gateway, troubles, days=DAYS):
    tally = Counter()

    # A seed mixes the deeds evenly, where a drawn list would repeat a few and move no train.
    @settings(max_examples=days, phases=[Phase.generate], report_multiple_bugs=False)
    @given(st.randoms(use_true_random=True))
    def day(random):
        deeds = random.choices(deeds_for(troubles), k=70)
        moves = [(deed, random.randrange(10_000), random.choice(PAUSES_S)) for deed in deeds]
        note(str([(deed.__name__, *rest) for deed, *rest in moves]))
        tally.update(play(gateway, moves, troubled=bool(troubles)))

    day()
    return tally


def too_rare(tally, least):
    return {event: tally[event] for event, count in least.items() if tally[event] < count}


@pytest.mark.slow
def test_ordinary_working_brings_no_accident_and_needs_no_alarm_or_release():
    tally = play_days(gateway(), [], 2 * DAYS)
    least = {"passed": 40, "too near to stop": 2, "turned in bay": 4, "turned in main": 1}
    least |= {"left by up": 5, "left by out": 15, "ticks of moving points": 500}
    assert not too_rare(tally, least | {"ticks on mill-road": 100, "ticks on back-lane": 50})


LEAST = {
    "releases": {"release over a train": 20},
    "lost shunts": {"lost shunt": 20, "vanished": 10, "vanished at the buffers": 1},
    "missed engines": {"missed engine": 10},
    "flickers": {"flicker": 20},
    "dips": {"dip": 10, "staggered dip": 10},
    "overruns": {"overrun": 8},
    "setting back": {"set back": 1, "backed out": 3},
    "blinks": {"blink": 20},
    "restarts": {"restart": 20},
}


@pytest.mark.slow
@pytest.mark.parametrize("trouble", TROUBLES)
def test_one_kind_of_trouble_brings_no_accident_and_no_dead_end(trouble):
    assert not too_rare(play_days(gateway(), [trouble]), {"passed": 15} | LEAST[trouble])


@pytest.mark.slow
def test_all_kinds_of_trouble_together_bring_no_accident_and_no_dead_end():
    tally = play_days(gateway(), list(TROUBLES), 2 * DAYS)
    least = dict.fromkeys(["vanished", "flicker", "overrun", "blink", "restart"], 5)
    assert not too_rare(tally, least | {"passed": 30})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "fact", "stuck", "trouble", "error", "words"),
    [
        (route, "approach_clear", ALWAYS, "releases", AccidentError, "mill-road|points"),
        (warning_time, "warning", ALWAYS, "releases", AccidentError, "whole warning"),
        (lock_ahead, "in_reach", NEVER, "overruns", AccidentError, "mill-road|points|signal"),
        (presence, "release", ALWAYS, "lost shunts", AccidentError, "train"),
        (presence, "release", NEVER, "dips", DeadEndError, "no command|stay closed"),
    ],
    ids=["no approach lock", "no warning", "nothing ahead", "vanished forgotten", "no release"],
)
def test_the_railway_finds_an_input_that_is_stuck(table, fact, stuck, trouble, error, words):
    network, _ = gateway()
    machines = [
        replace(one, inputs={**one.inputs, getattr(table, fact): stuck})
        if one.table is table.TABLE
        else one
        for one in network.machines
    ]
    # With no invariants, so that the gate cannot find it first.
    with pytest.raises(error, match=words):
        play_days((replace(network, machines=machines), Invariants()), [trouble], days=100)
