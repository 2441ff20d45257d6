"""The demo's timetable, and the trains that turn up for it."""

import asyncio
import time
from contextlib import suppress
from datetime import UTC, datetime

from gateway.demo.process import posted
from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.railway import Railway
from specs.formats.timetables.plan import Call, Plan, Station, Train
from specs.site import Site

EVERY_S = 480
PAIRS = 45
ENTERS_S = 40
"""A train comes onto the line this long before it is to leave its first station."""

# The way in, the platform, and each call in seconds from entering. The two cross at Cedar.
_TRAINS = {
    "East": (
        "A1",
        "1",
        {"alder": (30, 40), "birch": (130, 150), "cedar": (215, 260), "damson": (350, 360)},
    ),
    "West": (
        "D2",
        "2",
        {"damson": (30, 40), "cedar": (130, 245), "birch": (310, 330), "alder": (420, 430)},
    ),
}


def demo_plan(site: Site, first_utc_s: float) -> Plan:
    day = datetime.fromtimestamp(first_utc_s, UTC).date()
    stations = {
        key: Station(one.name or key, None, {p: f"{key}/{p}" for p in one.platforms})
        for key, one in site.stations.items()
    }
    plan = Plan(day, "UTC", stations, {}, site.name)
    first_s = round(first_utc_s - plan.moment(0).timestamp())
    for pair in range(PAIRS):
        at_s = first_s + pair * EVERY_S
        for end, (_, platform, times) in _TRAINS.items():
            calls = (
                Call(key, at_s + a, at_s + d, platform, True, n)
                for n, (key, (a, d)) in enumerate(times.items(), 1)
            )
            number = f"{end[0]}{pair + 1:02}"
            plan.trains[number] = Train(number, tuple(calls), "Valley", end)
    return plan


def way_in(train: Train) -> str:
    return _TRAINS[train.destination][0]


async def run_service(railway: Railway, plan: Plan, url: str, token: str) -> None:
    """Each train is described through the API as it enters, as a neighbouring box would do."""
    for key, train in plan.trains.items():
        await asyncio.sleep(
            plan.moment(train.calls[0].depart_s - ENTERS_S).timestamp() - time.time()
        )
        with suppress(ActionRefusedError):  # The line is full, so that train does not run.
            journey = railway.send_train(signal := way_in(train))
            journey.train.number = key
            message = {"type": "interpose", "description": key, "to": railway.starts[signal][-1]}
            while journey.signal == signal and not await posted(
                url, token, "describer/messages", [message]
            ):
                await asyncio.sleep(0.5)
