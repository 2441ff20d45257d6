"""Seeded traffic on the example line and its real machines, with where the trains truly are."""

import random
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from gateway.base.errors import RefusedError
from gateway.services.plans.describer.berths import Describer
from gateway.services.plans.describer.consist import numbers_in
from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.trains import Train
from safety.testing.events import Cut, Restore
from statemachines.wiring.station.locks import Locks
from tests.safety.physical.test_stations import TICK_S, Line, example

DAY_S, CALM_S = 500, 80


@dataclass(frozen=True)
class Moment:
    now_s: float
    states: dict
    arriving: list
    """Numbers to interpose, each with its section."""
    truth: dict
    """By number, the sections that its train is on."""


class Traffic(Line):
    def __init__(self, seed):
        super().__init__()
        self.chance, self.now_s, self.numbered, self.due = random.Random(seed), 0.0, [], []
        self.ends = self.chance.choice([("A1",), ("D2",), ("A1", "D2")])
        self.ghosts, self.rusty, self.cut = {}, {}, {}
        self.world.occupied = lambda: (self.railway.occupied() | {*self.ghosts}) - {*self.rusty}
        self.run(16)

    def moment(self, faulty):
        self.now_s += TICK_S
        self._mend()
        self._work()
        if faulty and self.chance.random() < 0.01:
            self._fail()
        self.run(TICK_S)
        arriving, self.due = self.due, []
        if self.chance.random() < 0.03:
            self._send()
        running = [id(journey) for journey in self.railway.journeys]
        truth = {n: j.occupied() for n, j in self.numbered if id(j) in running}
        return Moment(self.now_s, self.model.interlocking.runner.states(), arriving, truth)

    def _send(self):
        railway, signal = self.railway, self.chance.choice(self.ends)
        busy = {*railway.just_left, *self.ghosts, *self.rusty} & {*railway.starts[signal]}
        # From both ends, three could box each other in.
        if not busy and len(railway.journeys) < 4 // len(self.ends):
            train = Train(True, self.chance.choice([20, 60]), railway.top_mps, 0)
            with suppress(ActionRefusedError):
                self.numbered.append((f"T{len(self.numbered)}", railway.send_train(signal, train)))
                self.due.append((self.numbered[-1][0], railway.starts[signal][-1]))

    def _work(self):
        if self.railway.journeys and self.chance.random() < 0.2:
            signal = self.chance.choice(self.railway.journeys).signal
            if routes := list(self.railway.routes_from.get(signal, ())):
                self.give(f"route/{self.chance.choice(routes)}", "set")

    def _fail(self):
        chance = self.chance
        until_s = self.now_s + chance.choice([0.5, 2, 5, 12, 40])
        kind = chance.choice(["ghost", "ghost", "rust", "rust", "link"])
        if kind == "ghost":
            self.ghosts[chance.choice(list(self.site.sections))] = until_s
        elif kind == "rust" and self.railway.journeys:
            self.rusty |= dict.fromkeys(chance.choice(self.railway.journeys).occupied(), until_s)
        elif kind == "link" and not self.cut:
            self.cut[panel := chance.choice(list(self.site.panels))] = until_s
            self.model.apply(Cut(panel))

    def _mend(self):
        for faults in (self.ghosts, self.rusty, self.cut):
            for name in [name for name, until_s in faults.items() if until_s < self.now_s]:
                del faults[name]
                if faults is self.cut:
                    self.model.apply(Restore(name))


@cache
def locks():
    return Locks(example()[0])


@cache
def day(seed, faulty):
    traffic = Traffic(seed)
    ticks = range(int(DAY_S / TICK_S))
    return [traffic.moment(faulty and tick * TICK_S < DAY_S - CALM_S) for tick in ticks]


def replayed(moments, restart_every=None):
    """Yields each moment with the describer that has just taken it in, and the numbers given."""
    describer, given = Describer(locks(), {}), set()
    for count, moment in enumerate(moments, 1):
        if restart_every and count % restart_every == 0:
            old, describer = describer, Describer(locks(), describer.berths, describer.trails())
            describer.endings += old.endings
        describer.follow(moment.states, moment.now_s)
        for number, berth in moment.arriving:
            with suppress(RefusedError):  # Its section has just failed to detect it.
                describer.step(number, None, berth, moment.now_s)
                given.add(number)
        yield moment, describer, given


def shown(berths):
    return sorted((n, berth) for berth, one in berths.items() for n in numbers_in(one))
