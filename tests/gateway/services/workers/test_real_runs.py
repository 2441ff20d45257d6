"""Judged from where the trains really are."""

import random

import pytest

from gateway.services.workers.party import Party
from gateway.services.workers.trains.layout import Span
from gateway.services.workers.trains.signals import Aspects, stop_signals
from gateway.services.workers.watch import Watch
from statemachines.wiring.station.locks import Locks
from tests.safety.physical.test_stations import Line
from tests.support.services.shifts import shift
from tests.support.sites.caltrain import WARNING_S, passages

pytestmark = pytest.mark.logic


@pytest.mark.slow
def test_a_worker_who_walks_is_alarmed_no_later_for_a_fifth_of_the_fixes():
    resting, steady, passed = shift(1, 3 * 3600)
    assert len(passed) > 12
    assert all(resting.leads_s[train] >= WARNING_S for train in passed)
    assert all(resting.alarms[train][0] <= steady.alarms[train][0] for train in passed)
    assert (resting.fixes < steady.fixes / 5, resting.cleared_early) == (True, 0)


@pytest.mark.slow
def test_a_thousand_passages_on_caltrain_give_no_late_alarm_and_no_early_clear():
    found = list(passages(1000, 1500, signalled=True))
    assert min(one.lead_s for one in found) >= WARNING_S
    assert not any(one.cleared_early for one in found)


@pytest.mark.parametrize("seed", range(6))
def test_on_the_single_line_every_party_is_alarmed_in_time_whichever_way_trains_come(seed):
    line, chance = Line(), random.Random(seed)
    locks = Locks(line.site)
    watch = Watch(line.site.line, line.site.workers, locks.sections, signals=stop_signals(locks))
    blocks, alarmed_s, judged = watch.layout.blocks, {}, set()
    parties = {
        name: Party(
            name, name, [b.track], watch.worksite(Span("", b.low_m, b.high_m), [b.track]), watch
        )
        for name, b in blocks.items()
    }
    before = set()
    for second in range(800):
        if chance.random() < 0.02 and len(line.railway.journeys) < 2:
            line.send(chance.choice(["A1", "D2"]))
        if second % 3 == 0 and line.railway.journeys:
            line.give(f"route/{line.near_a_train(chance.randrange(99))}", "set")
        line.run(1)
        occupied = line.world.occupied()
        watch.traffic.follow(
            {n: "occupied" if n in occupied else "clear" for n in blocks}, {}, second
        )
        watch.feeds.read("", second)
        coils = line.model.interlocking.coils
        red = [name for name, signal in line.site.signals.items() if not coils[signal.proceed]]
        watch.signals.follow(Aspects(red), second)
        for name, party in parties.items():
            party.update(second)
            alarmed_s[name] = alarmed_s.get(name, 0) + 1 if party.heard.stage == "alarm" else 0
            assert alarmed_s[name] or name not in occupied
            if name in occupied - before and party.site.covered:
                assert alarmed_s[name] > line.site.workers.alarm_before_s, (name, second)
                judged.add(name)
        before = occupied
    assert (line.sent > 1, len(judged) > 5) == (True, True)
    assert not [train for train in watch.traffic.trains.values() if train.missing]
