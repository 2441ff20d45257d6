"""The describer, actual times and automatic route setting."""

import re

import pytest

from gateway.demo.timetable import demo_plan, way_in
from gateway.services.plans.describer.berths import Describer
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.route_setting import RouteSetter
from gateway.services.plans.service import sighted
from gateway.services.plans.timetable import Timetable
from statemachines.wiring.station.locks import Locks
from tests.safety.physical.test_stations import Line, example
from tests.support.needs import shared
from tests.support.services.plans import X, at, edit

pytestmark = pytest.mark.logic

NOON_UTC_S = 1_772_452_800


def committed(desk, *edits):
    for one in edits:
        desk.apply(desk.edit(X, one, 0))
    desk.apply(desk.submit(X, 0))
    desk.apply(desk.commit(X, 0))


@pytest.mark.parametrize(("held", "first"), [(False, "E01"), (True, "W01")])
def test_on_the_demo_line_a_committed_hold_changes_who_gets_the_single_line(held, first):
    line = Line()
    locks, timetable = Locks(line.site), Timetable(demo_plan(line.site, NOON_UTC_S + 16))
    describer, setter, order = Describer(locks, {}), RouteSetter(locks), []
    if held:
        hold = edit("hold", train="E01", station="birch", until_s=at("12:06"))
        committed(Day(timetable, line.site.plan, 1, 1), hold)
    line.run(16)
    for key in ("E01", "W01"):
        line.send(way_in(timetable.plan.trains[key]))
    for second in range(16, 900):
        line.run(1)
        states = line.model.interlocking.runner.states()
        describer.follow(states, NOON_UTC_S + second)
        for key, berth in (("E01", "west"), ("W01", "east")) if second == 16 else ():
            describer.step(key, None, berth, NOON_UTC_S + second)
        while describer.sightings:
            timetable.actuals |= sighted(timetable, describer.sightings.pop(0))
        for name, key in setter.wanted(timetable, describer.berths, states, at("12:00") + second):
            line.give(f"route/{name}", "set")
            if line.model.interlocking.runner.state(f"route/{name}") != "free":
                setter.granted(key)
        order += [key for key in [describer.berths.get("moor")] if key and key not in order]
    assert (order[0], len(order), line.railway.journeys, describer.berths) == (first, 2, [], {})
    seen = [(one.station, one.event) for one in timetable.actuals["E01"]]
    assert seen == [(s, e) for s in line.site.stations for e in ("arrive", "depart")]


@pytest.mark.parametrize(
    ("moments", "berths"),
    [
        (["orch orch-e"], {"orch-e": "E01"}),
        (["orch-w orch", "orch-w orch orch-e", "orch orch-e"], {"orch-e": "E01"}),
        (["orch-w orch", "orch-w orch orch-e", "orch-e"], {"orch-e": "E01"}),
        (["orch-w orch", "moor"], {}),
        (["orch-w orch"], {"orch-w": "E01"}),
        (["moor"], {}),
        (["orch A-e"], {}),
    ],
)
def test_a_number_catches_up_with_a_train_that_moved_during_a_restart(moments, berths):
    site = example()[0]
    describer = Describer(locks := Locks(site), {"orch-w": "E01"})
    for occupied in moments:
        states = dict.fromkeys(locks.names.values(), "free")
        states |= {f"section/{s}": "clear" for s in site.sections}
        describer.follow(states | {f"section/{s}": "occupied" for s in occupied.split()}, 0)
    assert describer.berths == berths


def test_a_real_describer_stream_with_its_gaps_is_followed():
    describer, last, counts = Describer(Locks(example()[0]), {}), {}, {}
    log = shared("data/trainfeed/td_c_class_2026-03-17.log").read_text().splitlines()
    for second, text in enumerate(log):
        kind, area, rest = re.search(r"\[(C[ABCT])_?\w*\] +(\w+)(.*)", text).groups()
        before, _, after = rest.partition("->")
        description, left, *_ = [*before.split(), "", ""]
        left, entered = (berth and f"{area}/{berth}" for berth in (left, after.strip()))
        describer.heard(area, second)
        describer.step(description, left or None, entered or None, second)
        last |= {left: None, entered: description}
        counts[kind] = counts.get(kind, 0) + 1
    assert counts == {"CA": 6487, "CB": 511, "CC": 866, "CT": 634}
    assert describer.berths == {berth: one for berth, one in last.items() if berth and one}
    assert len(describer.berths) > 1000
    assert area not in describer.silent(len(log))
    assert area in describer.silent(len(log) + 121)
