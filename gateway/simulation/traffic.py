"""What happens by itself in `simulate` and `demo`."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from itertools import cycle

from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.railway import Railway
from gateway.simulation.trains import Line
from gateway.simulation.world import World

LOOK_S = 0.05


async def run_trains(world: World, gap_s: float, first_gap_s: float) -> None:
    """On each line, from either end in turn, once the line has been quiet for a gap."""
    lines = (_serve(world, line, gap_s, first_gap_s) for line in world.lines)
    await asyncio.gather(*lines, _serve_stations(world.railway, gap_s, first_gap_s))


async def show_an_emergency(world: World, lasting_s: float) -> str | None:
    """Somebody presses a crossing's button, and staff reset it. Returns the crossing's name."""
    for name, crossing in world.crossings.items():
        chain = crossing.spec.obstruction
        if chain and chain.button and crossing.spec.resets:
            await _until(lambda: all(not c.signalling for c in world.crossings.values()))
            await asyncio.sleep(lasting_s / 2)
            crossing.button.press()
            await asyncio.sleep(lasting_s)
            crossing.reset.press()
            return name
    return None


async def _serve(world: World, line: Line, gap_s: float, wait_s: float) -> None:
    crossings = [world.crossings[name] for name in line.islands.values()]

    def quiet() -> bool:
        closed = any(c.signalling or (c.lights_on and c.spec.warning) for c in crossings)
        return not closed and not line.trains

    for from_a in cycle(line.ways_in):
        await _until(quiet)
        await asyncio.sleep(wait_s)
        if quiet():
            world.send_train(line, from_a)
            wait_s = gap_s


async def _serve_stations(railway: Railway, gap_s: float, wait_s: float) -> None:
    """One from each way in, and no more until those have left."""
    while True:
        await asyncio.sleep(wait_s)
        for signal in railway.starts if not railway.journeys else ():
            with suppress(ActionRefusedError):
                railway.send_train(signal)
        await _until(lambda: not railway.journeys)
        wait_s = max(gap_s, LOOK_S)


async def _until(condition: Callable[[], bool]) -> None:
    while not condition():
        await asyncio.sleep(LOOK_S)
