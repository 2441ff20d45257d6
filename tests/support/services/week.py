"""A week of Caltrain on a simulated clock, in which the clocks go back. It is made to be killed.

Run with a state folder and the step to start from. It prints what it has been told is done.
"""

import asyncio
import csv
import io
import json
import random
import sys
import zipfile
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

from gateway.base.control_link import ControlLink
from gateway.services.plans.describer.berths import Sighting
from gateway.services.plans.drafts.locks import Desk
from gateway.services.plans.service import PlanService
from specs.site_file import parse_site
from statemachines.wiring.station.locks import Locks
from tests.support.needs import shared
from tests.support.services.plans import edit

FEED = "data/gtfs/caltrain-2023.zip"
DAYS = [date(2023, 10, 31) + timedelta(n) for n in range(8)]
STEP_S, STEPS, LATE_S = 1800, 7 * 48 + 2, 45
DESKS = Desk("user:duty", "n", "North"), Desk("user:duty", "s", "South")


def start_of(day):
    return datetime.combine(day, time(12), ZoneInfo("America/Los_Angeles")).timestamp() - 43200


def time_of(step):
    return start_of(DAYS[0]) + 4 * 3600 + step * STEP_S


@cache
def rows(name):
    with zipfile.ZipFile(shared(FEED)) as feed:
        return list(csv.DictReader(io.StringIO(feed.read(name).decode())))


@cache
def published(day):
    """Read without the product: each trip's number, and where and when it starts and ends."""
    stamp, weekday = f"{day:%Y%m%d}", f"{day:%A}".lower()
    on = {
        r["service_id"]
        for r in rows("calendar.txt")
        if r[weekday] == "1" and r["start_date"] <= stamp <= r["end_date"]
    }
    for row in (row for row in rows("calendar_dates.txt") if row["date"] == stamp):
        (on.add if row["exception_type"] == "1" else on.discard)(row["service_id"])
    rail = {row["route_id"] for row in rows("routes.txt") if row["route_type"] == "2"}
    numbers = {
        r["trip_id"]: r["trip_short_name"]
        for r in rows("trips.txt")
        if r["service_id"] in on and r["route_id"] in rail
    }
    parents, calls = {row["stop_id"]: row["parent_station"] for row in rows("stops.txt")}, {}
    for row in sorted(rows("stop_times.txt"), key=lambda row: int(row["stop_sequence"])):
        hours, minutes, seconds = map(int, row["departure_time"].split(":"))
        call = parents[row["stop_id"]], 3600 * hours + 60 * minutes + seconds
        calls.setdefault(row["trip_id"], []).append(call)
    return {key: (number, calls[key][0], calls[key][-1]) for key, number in numbers.items()}


def arrivals(step):
    for day in DAYS:
        for number, _, (station, at_s) in published(day).values():
            if time_of(step - 1) < (at_utc_s := start_of(day) + at_s + LATE_S) <= time_of(step):
                yield Sighting(number, station, "arrive", at_utc_s)


def say(*what):
    print(json.dumps(what, default=str), flush=True)


async def work(service, desk, day, chance):
    """Delays a train that has not left, by a few seconds."""
    trains = published(day).items()
    if not (
        ahead := [
            (k, first[0])
            for k, (_, first, _) in trains
            if start_of(day) + first[1] > service.clock()
        ]
    ):
        return
    (key, station), by_s = chance.choice(ahead), chance.randrange(1, 30)
    change = edit("delay", train=key, station=station, by_s=by_s)
    for verb, *given in (["discard"], ["edit", change], ["submit"], ["commit"]):
        version = await service.at_desk(
            desk, day, lambda d, s, v=verb, g=given: getattr(d, v)(desk, *g, s), lambda d: d.version
        )
    say("committed", version, day, key, by_s)


async def main(folder, first):
    locks, step = Locks(parse_site("format: 1\nname: Peninsula\n")), first
    service = PlanService(locks, folder, ControlLink(folder), bool, lambda: time_of(step))
    for step in range(first, STEPS):
        service.describer.sightings += arrivals(step)
        await service.keep_line()
        running, chance = service.board().day, random.Random(step)
        other = DAYS[(DAYS.index(running) + 3) % len(DAYS)]
        await asyncio.gather(*map(work, [service] * 2, DESKS, (running, other), [chance] * 2))
        say("step", step, running)


if __name__ == "__main__":
    asyncio.run(main(Path(sys.argv[1]), int(sys.argv[2])))
