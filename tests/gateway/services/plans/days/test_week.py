"""A week of a real feed, with two desks on different days, killed again and again."""

import json
import random
import re
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from gateway.services.plans.store import Plans
from specs.site.plans import Planning
from tests.support.needs import ROOT, shared
from tests.support.processes import fumikiri
from tests.support.services import week

KILLS = 10


def run_with_kills(state, chance):
    """All that it said, and how often it was killed."""
    said, first, kills = [], 0, 0
    while first < week.STEPS:
        command = [sys.executable, "-m", week.__name__, state, str(first)]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as child:
            if kills < KILLS:
                said += [
                    json.loads(child.stdout.readline()) for _ in range(chance.randrange(5, 70))
                ]
                time.sleep(chance.uniform(0, 0.05))
                child.kill()
            said += map(json.loads, child.stdout)
        assert child.returncode == (-9 if kills < KILLS else 0)
        kills += bool(child.returncode)
        first = 1 + max(step for kind, step, *_ in said if kind == "step")
    return said, kills


def running_at(utc_s, delays):
    """The day before runs on until ten minutes after its last train. None is due that early."""
    today = datetime.fromtimestamp(utc_s, ZoneInfo("America/Los_Angeles")).date()
    before = today - timedelta(1)
    ends_s = max(t[-1][1] + delays[str(before), k] for k, t in week.published(before).items())
    return str(before if utc_s < week.start_of(before) + ends_s + 600 else today)


@pytest.mark.slow
def test_a_week_of_caltrain_loses_no_commit_and_puts_each_arrival_on_its_day(tmp_path):
    days = "--date", week.DAYS[0], "--until", week.DAYS[-1]
    fumikiri("plan", "import", shared(week.FEED), *days, "--state", tmp_path, check=True)
    said, kills = run_with_kills(tmp_path, random.Random(21))
    with closing(Plans(tmp_path)) as store:
        history = store.history(2**62, 10**6)[: -len(week.DAYS)]
        timetables = {day: store.day(Planning(), day).timetable for day in week.DAYS}
    kept, delays = set(), Counter()
    for day, commit in history:
        ((key, by_s),) = (
            re.match(r"Delay (\S+) by (\d+) s", text).groups() for text in commit.edits
        )
        kept.add((commit.version, day, key, int(by_s)))
        delays[day, key] += int(by_s)
    acknowledged = {tuple(rest) for kind, *rest in said if kind == "committed"}
    assert acknowledged <= kept
    assert len(kept) - 2 * kills <= len(acknowledged) > week.STEPS
    running = {step: day for kind, step, day, *_ in said if kind == "step"}
    assert running == {step: running_at(week.time_of(step), delays) for step in range(week.STEPS)}
    arrived = after_midnight = 0
    for day, timetable in timetables.items():
        assert timetable.official().trains.keys() == week.published(day).keys()
        for key, (_, (_, leaves_s), (station, ends_s)) in week.published(day).items():
            assert timetable.own(key).calls[0].depart_s == leaves_s + delays[str(day), key]
            due = week.start_of(day) + ends_s + week.LATE_S <= week.time_of(week.STEPS - 1)
            seen = [(one.station, one.at_s) for one in timetable.actuals.get(key, ())]
            assert seen == [(station, ends_s + week.LATE_S)] * due
            arrived, after_midnight = arrived + due, after_midnight + (due and ends_s >= 86400)
    print(f"{kills} kills, {len(acknowledged)} of {len(kept)} commits acknowledged")
    print(f"{arrived} arrivals, {after_midnight} after midnight")
    assert (kills, after_midnight > 7) == (KILLS, True)
