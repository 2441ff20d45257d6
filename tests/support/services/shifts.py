"""Seeded shifts of a worker who walks along the Caltrain line with two phones.

One rests its receiver. The other runs it all the time, and sends a fix when it is asked or has
moved. Both are judged from where the worker and the trains really are.
"""

import math
import random
from bisect import bisect_left
from collections import deque
from dataclasses import dataclass, field

from gateway.services.workers.party import Party
from gateway.services.workers.watch import Watch
from specs.site.crossing import Position
from tests.support.sites.caltrain import drive, railway

SHIFT_S = 8 * 3600
BETWEEN_TRAINS_S = (300, 900)
# How far each train is driven on each side of the work, and how far the worker strays from it.
RUN_M, BEAT_M = 10_000, 1500
WAKING_S = (1, 5)
# A receiver's error drifts, with this time constant.
DRIFT_S = 60


@dataclass
class Phone:
    party: Party
    rests: bool
    fixes: int = 0
    on_s: int = 0
    """For how long its receiver ran."""
    off_track_s: int = 0
    alarms: dict = field(default_factory=dict)
    """By train number: when its alarm began, and the worker's true post then."""
    leads_s: dict = field(default_factory=dict)
    cleared_early: int = 0
    ready_s: float | None = None
    sent: Position | None = None

    def take(self, now_s, fix, accuracy_m, chance):
        wanted = self.party.wants_fix(now_s - 1)  # As its last briefing had it.
        if self.rests:
            if wanted and self.ready_s is None:
                self.ready_s = now_s + chance.randint(*WAKING_S)
            self.on_s += self.ready_s is not None and now_s < self.ready_s
            if sends := self.ready_s == now_s:
                self.fixes, self.ready_s = self.fixes + 1, None
        else:
            self.fixes, self.on_s = self.fixes + 1, self.on_s + 1
            sends = wanted or _apart_m(fix, self.sent) > self.party.watch.rules.moved_m
        if sends:
            self.sent = fix
            self.party.fix(fix, accuracy_m, now_s)
        self.party.report(now_s, paced=self.rests)
        self.party.update(now_s)

    def note(self, now_s, post_m, runs):
        self.off_track_s += self.party.in_danger
        alarming = {concern.train.number for concern in self.party.alarms}
        for number in alarming - self.alarms.keys():
            self.alarms[number] = now_s, post_m
            # The answer takes a while to reach the page.
            self.leads_s[number] = runs[number].reaches_s(post_m) - now_s - 0.5
        for number in self.alarms.keys() - alarming:
            self.cleared_early += now_s < runs[number].reaches_s(post_m, behind_m=200)


@dataclass
class Run:
    heading: int
    began_s: float
    steps: list

    def reaches_s(self, post_m, behind_m=0):
        after = bisect_left(self.steps, self.heading * post_m + behind_m, key=lambda step: step[1])
        return self.began_s + self.steps[after - 1][0]


def shift(seed, lasts_s=SHIFT_S):
    """Returns the phone that rests, the one that does not, and the trains that went by."""
    site, limits, patterns = railway(1500)
    chance, watch = random.Random(seed), Watch(site.line, site.workers)
    low_m, high_m = site.line.extent_m
    middle_m = chance.uniform(low_m + RUN_M + 2000, high_m - RUN_M - 2000)
    runs, messages = _trains(chance, watch, limits, patterns, middle_m, lasts_s)
    accuracy_m, post_m = chance.uniform(4, 30), middle_m
    where = watch.survey(watch.chainage.position(post_m), accuracy_m, ["1"])
    phones = [Phone(Party("p", "p", ["1"], where, watch), rests) for rests in (True, False)]
    for second in range(-70, 0, 5):
        watch.feeds.heard("CT", 0, second)
    errors, walk = _errors(chance, accuracy_m), _walk(chance)
    for now_s in range(lasts_s):
        while messages and messages[0][0] <= now_s:
            told_s, number, left, entered = messages.popleft()
            watch.take_message("CT", number, left, entered, 0, told_s)
            if entered is None:
                watch.traffic.forget(*(k for k, t in watch.traffic.trains.items() if t.missing))
        watch.feeds.heard("CT", 0, now_s)
        if not phones[0].party.alarms:
            post_m = middle_m + next(walk)
        true, (north, east) = watch.chainage.position(post_m), next(errors)
        fix = Position(lat=true.lat + north, lon=true.lon + east / math.cos(math.radians(true.lat)))
        for phone in phones:
            phone.take(now_s, fix, accuracy_m, chance)
            phone.note(now_s, post_m, runs)
    return *phones, [number for number, run in runs.items() if run.reaches_s(post_m) < lasts_s - 60]


def _trains(chance, watch, limits, patterns, middle_m, lasts_s):
    passing = [stops for stops in patterns if min(stops) < middle_m < max(stops)]
    runs, messages, began_s = {}, [], 0
    while began_s < lasts_s:
        stops, number = chance.choice(passing), str(len(runs))
        heading = 1 if stops[-1] > stops[0] else -1
        blocks = watch.layout.on_track["1"][::heading]
        blocks = [block for block in blocks if block.meets(middle_m - RUN_M, middle_m + RUN_M)]
        entries = [block.entry_x(heading) for block in blocks]
        times, _, steps = drive(chance, limits, heading, stops, entries[1:])
        runs[number], told_s = Run(heading, began_s, steps), began_s
        for left, block, x in zip(blocks, blocks[1:], entries[1:], strict=False):
            late_s = chance.uniform(0, watch.rules.feed_delay_s)
            told_s = max(told_s + 0.01, began_s + times[x] + late_s)
            messages.append((told_s, number, left.name, block.name))
        messages.append((told_s + 1, number, blocks[-1].name, None))
        began_s += chance.uniform(*BETWEEN_TRAINS_S)
    return runs, deque(sorted(messages, key=lambda message: message[0]))


def _walk(chance):
    """A spell of up to ten minutes is as often a walk, at 1 to 2 m/s, as a stand."""
    along_m = 0.0
    while True:
        speed_mps = chance.choice([0, 0, -1, 1]) * chance.uniform(1, 2)
        for _ in range(chance.randint(60, 600)):
            if abs(along_m + speed_mps) > BEAT_M:
                speed_mps = -speed_mps
            along_m += speed_mps
            yield along_m


def _errors(chance, accuracy_m):
    """In degrees of latitude. A phone's accuracy is its 68% radius."""
    spread, kept = accuracy_m / 1.51 / 111_000, math.exp(-1 / DRIFT_S)
    errors = [chance.gauss(0, spread) for _ in range(2)]
    while True:
        errors = [kept * e + chance.gauss(0, spread * math.sqrt(1 - kept**2)) for e in errors]
        yield errors


def _apart_m(one, other):
    east = (one.lon - other.lon) * math.cos(math.radians(one.lat))
    return 111_000 * math.hypot(one.lat - other.lat, east)
