"""Seeded passages past a party on the real Caltrain line. The blocks and the drivers are invented.

The trains here are driven in steps of time, with none of the product's run-curve code.
"""

import json
import math
import random
import tomllib
from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import pairwise

from gateway.services.workers.party import Party
from gateway.services.workers.trains.earliest import Earliest
from gateway.services.workers.trains.signals import Aspects, StopSignal
from gateway.services.workers.trains.usual_runs import Described, UsualRuns
from gateway.services.workers.watch import Watch
from gateway.services.workers.worksite import Worksite
from specs.formats.timetables.gtfs import read_gtfs
from specs.site.crossing import Position
from specs.site_file import parse_site
from specs.track.chainage import Chainage
from tests.support.needs import shared

MPH = 0.44704
WARNING_S, TRAIN_M, PLATFORM_M, STEP_S = 60, 200, 300, 0.25
# A signal clears this long before its train starts.
RELEASE_S, RIGHT_AWAY_S = 120, 10
# A diesel with five coaches and an electric unit lie between these.
ACCELERATIONS, POWERS = (0.5, 1.0), (6, 15)
HARDEST_BRAKING = 1.1


def _site(geometry, **more):
    line = {"geometry": geometry, "speed": "79 mph", "longest_train": f"{TRAIN_M} m"}
    line |= {"acceleration_mps2": ACCELERATIONS[1], "power_kw_per_t": POWERS[1]}
    line |= {"tracks": {"1": {"blocks": {"CT/0": "0 m"}, "to": "1 m"}}} | more
    workers = {"red_signals": {"braking_mps2": HARDEST_BRAKING, "overrun": "1 m"}}
    return parse_site(
        json.dumps({"format": 1, "name": "Caltrain", "line": line, "workers": workers})
    )


@cache
def railway(longest_block_m):
    """San Francisco to Tamien, with a block at each platform and even ones between."""
    feed = shared("data/gtfs/caltrain-2023.zip")
    plan, geometry = read_gtfs(feed, date(2023, 11, 7)), {"gtfs": str(feed), "shape": "p_1277287"}
    chainage = Chainage(_site(geometry).line)
    found = {
        key: chainage.locate(Position(lat=one.position[0], lon=one.position[1]), 0)
        for key, one in plan.stations.items()
    }
    posts = {key: round(one.post_m) for key, one in found.items() if one.off_m < 200}
    low, high = sorted((posts["san_francisco"], posts["tamien"]))
    posts = {key: post for key, post in posts.items() if low <= post <= high}
    north = 1 if posts["san_francisco"] == high else -1
    limits = []
    for row in tomllib.loads(shared("data/runcurves/caltrain_speed_limits.toml").read_text())[
        "restriction"
    ]:
        ends = (posts[row[end]["station"]] + north * row[end]["offset_m"] for end in ("from", "to"))
        limits.append((*sorted(ends), row["mph"]))
    edges = sorted(post + side * PLATFORM_M // 2 for post in posts.values() for side in (-1, 1))
    starts = _starts(edges, longest_block_m)
    site = _site(
        geometry,
        limits=[{"from": f"{a} m", "to": f"{b} m", "speed": f"{mph} mph"} for a, b, mph in limits],
        stations={
            key: {"from": f"{post - PLATFORM_M // 2} m", "to": f"{post + PLATFORM_M // 2} m"}
            for key, post in posts.items()
        },
        tracks={"1": {"blocks": {f"CT/{m}": f"{m} m" for m in starts}, "to": f"{edges[-1]} m"}},
    )
    calls = (
        [posts[c.station] for c in t.calls if c.station in posts] for t in plan.trains.values()
    )
    return site, limits, [stops for stops in calls if len(stops) > 1]


def _starts(edges, longest_m):
    starts = []
    for a, b in pairwise(edges):
        count = math.ceil((b - a) / longest_m)
        starts += [round(a + (b - a) * n / count) for n in range(count)]
    return starts


@dataclass(frozen=True)
class Passage:
    lead_s: float
    """From the page's alarm until the head reaches the party's true post."""
    baseline_s: float
    """The same, had the alarm come with the entry into the trigger block."""
    cleared_early: bool
    ideal_s: float
    """The lead of an alarm that is never late, and knows the true post and speed at once."""


def _starters(site):
    """At each end of each platform. Each is named by its post times the heading that it faces."""
    platforms = {one.from_m for one in site.line.stations.values()}
    for (one, one_m), (other, other_m) in pairwise(site.line.tracks["1"].blocks.items()):
        if one_m in platforms:
            yield StopSignal(str(round(other_m)), frozenset({(one, other)}), RELEASE_S)
        if other_m in platforms:
            yield StopSignal(str(-round(other_m)), frozenset({(other, one)}), RELEASE_S)


def passages(count, longest_block_m, signalled=False):
    """If `signalled`, the same runs have a signal at red for every stop that they make."""
    site, limits, trains = railway(longest_block_m)
    watch = Watch(site.line, site.workers, signals=_starters(site) if signalled else ())
    chance, earliest, made = random.Random(8), Earliest(site.line), 0
    watch.described["1"] = Described(curves=UsualRuns(watch.layout).curves("", ()))
    while made < count:
        stops = chance.choice(trains)
        post_m = chance.uniform(min(stops) + 500, max(stops) - 500)
        if passage := _passage(chance, watch, earliest, limits, stops, post_m, 10_000.0 * made):
            made += 1
            yield passage


def _passage(chance, watch, earliest, limits, stops, post_m, began_s):
    accuracy_m, true = chance.uniform(4, 30), watch.chainage.position(post_m)
    # A phone's accuracy is its 68% radius at worst, so a third of the fixes lie outside it.
    north, east = (chance.gauss(0, accuracy_m / 1.51) / 111_000 for _ in range(2))
    fix = Position(lat=true.lat + north, lon=true.lon + east / math.cos(math.radians(true.lat)))
    where = watch.survey(fix, accuracy_m, ["1"])
    if not (isinstance(where, Worksite) and where.covered):
        return None
    heading = 1 if stops[-1] > stops[0] else -1
    blocks = watch.layout.on_track["1"][::heading]
    trigger = where.trigger_blocks("1")[heading < 0]
    first = max(0, [block.name for block in blocks].index(trigger) - 2)
    if heading * stops[0] > blocks[first].entry_x(heading):
        return None  # It starts its journey within the approach.
    entries = [block.entry_x(heading) for block in blocks]
    last = bisect_right(entries, where.exit_x(heading) + TRAIN_M)
    if last == len(blocks):
        return None
    marks = [*entries[first : last + 1], heading * post_m, heading * post_m + TRAIN_M]
    times, starts, run = drive(chance, limits, heading, stops, sorted(marks))
    messages, told_s = [], 0
    for n in range(first, last + 1):
        told_s = max(told_s, times[entries[n]] + chance.uniform(0, watch.rules.feed_delay_s))
        messages.append((told_s, blocks[n - 1].name if n else "CT/outside", blocks[n].name))
    # One more, for a party that may have walked a little further since its last fix.
    messages.append((told_s + 60, blocks[last].name, [*(b.name for b in blocks), None][last + 1]))
    triggered_s = next(told_s for told_s, _, name in messages if name == trigger)
    watch.traffic.trains.clear()
    for second in range(-70, 0, 5):
        watch.feeds.heard("CT", 0, began_s + second)
    clears = {str(round(x) + 50): start_s - RIGHT_AWAY_S for x, start_s in starts.items()}
    for second in range(-RELEASE_S - 70, 0) if watch.signals else ():
        watch.signals.follow(Aspects(clears.keys()), began_s + second)
    party, now_s = Party("p", "p", ["1"], where, watch), chance.random()
    alarm_s = clear_s = counted_out = None
    while clear_s is None:
        while messages and messages[0][0] <= now_s:
            told_s, left, entered = messages.pop(0)
            watch.take_message("CT", "1", left, entered, 0, began_s + told_s)
        watch.feeds.heard("CT", 0, began_s + now_s)
        red = [name for name, clears_s in clears.items() if now_s < clears_s + 1]
        watch.signals.follow(Aspects(red), began_s + now_s)
        party.report(began_s + now_s, paced=True)
        if party.wants_fix(began_s + now_s):
            party.fix(fix, accuracy_m, began_s + now_s)
        party.update(began_s + now_s, alarmed_for=counted_out)
        outlook = party.heard.outlook
        if outlook.triggered and outlook.could_alarm_s < began_s + now_s + 1.5:
            counted_out = party.heard.train.id  # The page gets there before its next answer.
        if party.heard.stage == "alarm":
            alarm_s = alarm_s or now_s + 0.5  # The answer takes a while to reach the page.
        elif alarm_s:
            clear_s = now_s
        assert now_s < 3000, "it never alarmed, or never cleared"
        now_s += 1
    arrives_s, tail_s = times[marks[-2]], times[marks[-1]]
    ideal_s = _ideal_s(earliest, heading, run, marks[-2])
    return Passage(
        arrives_s - alarm_s, arrives_s - triggered_s, clear_s < tail_s, arrives_s - ideal_s
    )


def _ideal_s(earliest, heading, run, to_x):
    """When full power could first bring it within the warning time. Any signal may clear then."""
    acceleration, power = ACCELERATIONS[1], POWERS[1]
    for now_s, x, speed in run:
        if to_x - x > WARNING_S * 1.05 * 79 * MPH + 1:
            continue
        knee = min(speed, power / acceleration)
        run_up_m = knee**2 / (2 * acceleration) + (speed**3 - knee**3) / (3 * power)
        if earliest.time_s(heading, x, to_x, run_up_m) <= WARNING_S:
            return now_s
    raise AssertionError("it never came")


def drive(chance, limits, heading, stops, marks):
    """When its head passes each mark, and when it starts from each halt, and its whole run.

    A third of drivers run flat out, 5% over every limit.
    """
    reckless = chance.random() < 1 / 3
    acceleration, power = (
        b if reckless else chance.uniform(a, b) for a, b in (ACCELERATIONS, POWERS)
    )
    pace, braking = (
        (1.05, HARDEST_BRAKING) if reckless else (chance.uniform(0.85, 1), chance.uniform(0.5, 0.9))
    )
    slows = [(*sorted((heading * a, heading * b)), mph * MPH * pace) for a, b, mph in limits]
    slows = [slow for slow in slows if slow[1] > marks[0] - 1000 and slow[0] < marks[-1] + 2000]
    halts = [
        x + 100 for post in stops if (x := heading * post) > marks[0] and chance.random() > 0.15
    ]
    x, speed, now_s, times, marks = marks[0], 79 * MPH * pace, 0.0, {}, list(marks)
    starts, run = {}, []
    while marks:
        tops = [math.sqrt(top**2 + 2 * braking * max(0, a - x - 9)) for a, b, top in slows if x < b]
        tops += [math.sqrt(2 * braking * max(0, halt - x)) + 0.3 for halt in halts[:1]]
        gain = STEP_S * min(acceleration, power / max(speed, 1))
        before, speed = speed, min(79 * MPH * pace, speed + gain, *tops)
        run.append((now_s, x, before))
        step_m = STEP_S * min(speed, (before + speed) / 2)
        while marks and marks[0] <= x + step_m:
            times[marks[0]] = now_s + STEP_S * (marks[0] - x) / step_m
            marks.pop(0)
        x, now_s = x + step_m, now_s + STEP_S
        if halts and x >= halts[0]:
            speed, now_s = 0, now_s + chance.uniform(20, 60)
            starts[halts.pop(0)] = now_s
    return times, starts, run
