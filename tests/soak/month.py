"""Real control, journal, stores, describer and route setting, with a simulated clock and no bus."""

import asyncio
import gc
import os
import random
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import AsyncExitStack, closing
from dataclasses import replace
from itertools import count
from multiprocessing import get_context
from types import SimpleNamespace
from unittest.mock import patch

from gateway.base.status.overview import occupancy_of
from gateway.control.box import Control
from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Filter, read_journal
from gateway.control.journal.replay import replay
from gateway.control.socket.protocol import LONGEST_DEADLINE_S, Order
from gateway.demo.timetable import ENTERS_S, demo_plan, way_in
from gateway.services.plans.describer.berths import Describer
from gateway.services.plans.route_setting import RouteSetter
from gateway.services.plans.service import sighted
from gateway.services.plans.store import Plans
from gateway.services.workers.watch import Watch
from gateway.simulation.world import World
from hal.device import LinkStatistics
from specs.examples import DEMO_SITE
from specs.site_file import load_site
from statemachines.wiring.station.locks import Locks
from tests.soak.growth import gauges, require_level
from tests.soak.staff import Staff, held_routes, vanished_trains
from tests.support.accidents import accidents_in
from tests.support.services.plans import X, edit

MIDNIGHT_UTC_S, HOUR_S = 1_772_409_600, 3600
TICK_S, BY_PLAN_S, BY_HAND_S = 0.5, 600, 1800
# Less than a week of the journal, so that it is pruned too.
JOURNAL_BYTES = 8 * 2**20
SWITCHES = ("weld", "jam", "lamp", "jam-points", "detection", "signal-lamp")


class Wires:
    """Stands in for every driver: a coil is on once it is driven, until its link is cut."""

    def __init__(self, panels):
        self.coils, self.cut = {name: {} for name in panels}, set()
        self.devices = {
            name: SimpleNamespace(drive=coils.update, feed=tuple, statistics=LinkStatistics())
            for name, coils in self.coils.items()
        }

    def energised(self, coil):
        return coil.panel not in self.cut and self.coils[coil.panel].get(coil.number, False)

    async def run(self, _listener):
        """The month itself delivers each reading."""

    async def stop(self):
        for coils in self.coils.values():
            coils.clear()


class Month:
    def __init__(self, folder, seed):
        self.folder, self.chance, self.counts = folder, random.Random(seed), Counter()
        self.site, self.now_s, self.running = load_site(DEMO_SITE), 0.0, AsyncExitStack()
        self.world, self.wires, self.locks = (
            World(self.site),
            Wires(self.site.panels),
            Locks(self.site),
        )
        self.accidents, self.levers = accidents_in(self.world), list(self.world.levers())
        self.store, self.describer = Plans(folder), Describer(self.locks, {})
        self.watch = Watch(self.site.line, self.site.workers, self.locks.sections)
        self.emergencies, self.ids, self.replayed_id = set(), count(), 0

    @property
    def utc_s(self):
        return MIDNIGHT_UTC_S + self.now_s

    async def start(self):
        control = Control(self.site, self.folder, lambda: self.now_s, JOURNAL_BYTES)
        with patch("gateway.control.box.open_field", lambda _: self.wires):
            self.control = await self.running.enter_async_context(control)
        self.interlocking, self.followed = control.interlocking, None

    def give(self, subject, verb):
        if verb == "reset":
            self.emergencies.discard(subject)
        order = Order(str(next(self.ids)), subject, verb, "soak", time.monotonic() + 30)
        return self.control.orders.carry_out(order).accepted

    async def wait(self, seconds, tick_s=TICK_S):
        for _ in range(round(seconds / tick_s)):
            self.now_s += tick_s
            self.world.advance(tick_s, self.wires.energised)
            self.poll()
            await asyncio.sleep(0)
            await self.control.records.latches_saved.wait()
            if self.followed != self.control.records.event:
                self.followed = self.control.records.event
                self.follow()
            assert not self.accidents, self.accidents[0]
            assert not self.interlocking.trip, self.interlocking.trip

    def poll(self):
        readings = {name: {} for name in self.site.panels}
        for channel, level in self.world.contacts().items():
            readings[channel.panel][channel.number] = level
        for name, inputs in readings.items():
            if name in self.wires.cut:
                self.control.cycle.lost(name, "cut")
            else:
                self.control.cycle.reading(name, inputs)

    def follow(self):
        status = self.control.status()
        self.describer.follow(status.states, self.utc_s)
        self.watch.traffic.follow(
            occupancy_of(self.site, status), self.describer.berths, self.now_s
        )
        while self.describer.sightings:
            seen = sighted(self.desk.timetable, self.describer.sightings.pop(0))
            self.store.keep_actuals(self.desk, seen)
        for name, crossing in self.site.crossings.items():
            if name in self.emergencies:
                assert not self.wires.energised(crossing.obstruction.pbr), "an emergency was lost"
            elif status.states[f"relay-chain/{name}"] == "signalling":
                self.emergencies.add(name)
                self.counts["emergencies confirmed"] += 1

    async def shift(self, begins_s, restarts, pairs=12):
        """Six hours, with a train each way every 32 minutes."""
        plan = demo_plan(self.site, MIDNIGHT_UTC_S + begins_s + 60)
        kept = {key: train for key, train in plan.trains.items() if int(key[1:]) % 4 == 1}
        self.store.put(replace(plan, trains=kept), "soak", self.utc_s)
        self.desk, self.setter = self.store.day(self.site.plan, plan.day), RouteSetter(self.locks)
        for number in sorted({key[1:] for key in kept})[:pairs]:
            enters_s = plan.moment(kept[f"E{number}"].calls[0].depart_s - ENTERS_S).timestamp()
            await self.wait(enters_s - self.utc_s - 30, tick_s=20)
            await self.wait(enters_s - self.utc_s)
            await self.pair([kept[f"{way}{number}"] for way in "EW"], restarts)

    async def pair(self, trains, restarts):
        railway, timetable = self.world.railway, self.desk.timetable
        if self.chance.random() < 0.3:
            self.commit(self.chance.choice(trains).number)
        for train in trains:
            railway.send_train(way_in(train))
        await self.wait(2)
        for train in trains:
            self.describer.step(train.number, None, railway.starts[way_in(train)][-1], self.utc_s)
        faults_at = [self.chance.randrange(0, 450, 2) for _ in range(self.chance.choice([0, 1, 3]))]
        for second in range(0, BY_PLAN_S, 2):
            for _ in range(faults_at.count(second)):
                await self.fault(restarts)
            timetable, states = self.desk.timetable, self.interlocking.runner.states()
            day_s = self.utc_s - timetable.start_utc_s
            berths, leaving = self.describer.for_routing(self.utc_s)
            for name, key in self.setter.wanted(timetable, berths, states, day_s, leaving):
                if self.give(f"route/{name}", "set"):
                    self.setter.granted(key)
            await self.wait(2)
            if not railway.journeys:
                break
        assert faults_at or not railway.journeys, "trains stand, though nothing has failed"
        await self.clear_up()
        self.counts["trains"] += len(trains)

    def commit(self, key):
        by_s = self.chance.randrange(10, 60)
        change = edit("delay", train=key, station="birch", by_s=by_s)
        self.store.keep(self.desk, self.desk.edit(X, change, self.utc_s))
        self.store.keep(self.desk, self.desk.submit(X, self.utc_s))
        self.store.keep(self.desk, self.desk.commit(X, self.utc_s))
        self.counts["commits"] += 1
        with closing(Plans(self.folder)) as again:
            found = again.day(self.site.plan, self.desk.date)
        assert found.timetable.plan == self.desk.timetable.plan, "a commit was lost"

    async def fault(self, restarts):
        kinds = ["cut", "button", "notify", *SWITCHES, *(["restart", "damage"] if restarts else [])]
        self.counts[f"faults: {(kind := self.chance.choice(kinds))}"] += 1
        if kind == "cut":
            self.wires.cut.add(self.chance.choice(list(self.site.panels)))
            await self.wait(self.chance.choice([1, 5, 60]))
            self.wires.cut.clear()
        elif kind == "notify":
            self.give(self.chance.choice(list(self.site.crossings)), "notify")
        elif kind in ("restart", "damage"):
            await self.running.aclose()
            if kind == "damage":
                (self.folder / "latches.db").write_bytes(b"damaged")
            await self.start()
        else:
            self.chance.choice([one for one in self.levers if one.id.startswith(f"{kind}/")]).pull()

    async def clear_up(self):
        """With every fault mended, the trains must get away and the line come to rest."""
        for lever in self.levers:
            if lever.id.partition("/")[0] in SWITCHES and lever.shown().active:
                lever.pull()
        staff = Staff(self.world.railway, self.interlocking.network.commands, self.give)
        for second in range(0, BY_HAND_S, 5):
            await self.wait(5)
            states = self.interlocking.runner.states()
            closed = any(crossing.lights_on for crossing in self.world.crossings.values())
            held = held_routes(states) or vanished_trains(states)
            if not (self.world.railway.journeys or held or closed or self.emergencies):
                break
            if second % 60 == 30:
                staff.lift_restrictions()
            staff.signal(second, states)
        else:
            raise AssertionError(f"the line is stuck: {self.control.status().alarms}")
        if self.interlocking.runner.latches():
            staff.lift_restrictions()
        for train in list(self.watch.traffic.trains):
            self.watch.traffic.forget(train)

    async def replay_the_day(self):
        """From the last checkpoint of the day before, or from the start."""
        await asyncio.sleep(0.5)
        # In another process, so that reading a day does not count as growth of this one.
        with ProcessPoolExecutor(1, get_context("spawn")) as other:
            done = other.submit(_replayed, self.folder, self.replayed_id)
            events, self.replayed_id = await asyncio.wrap_future(done)
        self.counts["journal events replayed"] += events


def _replayed(folder, after_id):
    """Returns the number of events, and the id from which the next day can be replayed."""
    records = list(read_journal(folder, Filter(set(Kind), after_id=after_id)))
    result = replay(load_site(DEMO_SITE), records)
    assert result.events, "nothing was replayed"
    assert not result.differences, result.differences[0]
    assert not any(one.entry.kind == "gap" for one in records), "the journal has a gap"
    marks = [one.stamp for one in records if one.entry.kind == "checkpoint"]
    return result.events, next((one.id - 1 for one in records if [one.stamp] == marks[-1:]), 0)


def simulated_days(folder, days, seed):
    """Restarts would hide a leak, so they come only in the first third."""

    async def live():
        samples = []
        async with month.running:
            await month.start()
            for day in range(days):
                for hour in (5, 11, 17):
                    await month.shift((24 * day + hour) * HOUR_S, restarts=day < days / 3)
                await month.replay_the_day()
                # Answers are kept for a real minute, which here is more than a day.
                month.control.orders._forget(time.monotonic() + LONGEST_DEADLINE_S)
                gc.collect()
                samples.append(gauges(os.getpid()) | {"objects": len(gc.get_objects())})
                print(f"day {day + 1}: {month.counts['trains']} trains, {samples[-1]}", flush=True)
        require_level("the month's process", samples)

    month = Month(folder, seed)
    with closing(month.store):
        asyncio.run(live())
    return month.counts
