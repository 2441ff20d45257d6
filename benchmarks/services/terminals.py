"""Request to coil: a terminal's notification, alone and among 500 terminals that report."""

import asyncio
import random
import subprocess
import time
from contextlib import AsyncExitStack, closing
from pathlib import Path

from benchmarks.control.reaction_rig import Rig, Times, gateway, process, rig_for, site_text
from benchmarks.services.phones import Connection, fix_at, key_of
from gateway.services.emergency.enrolment.registry import Registry
from specs.site_file import parse_site
from tests.support.processes import free_port

CYCLE_S = 0.010
CROWD, PRESSES = 500, 300


def _enrol_all(folder: Path) -> None:
    site = parse_site(site_text(CYCLE_S, 5020))
    with closing(Registry(folder)) as registry:
        holder = registry.register("Benchmark", "", "benchmark")
        for number in range(CROWD + 2 * PRESSES):
            _, code = registry.issue(holder.id, site, time.time(), "benchmark")
            registry.enrol(code, key_of(number), time.time())


async def _presses(rig: Rig, port: int, first: int) -> Times:
    """Each is by a terminal of its own, since a completed one is locked out."""
    connection, phases, samples = await Connection().open(port), random.Random(1), []
    for number in range(first, first + PRESSES):
        await rig.pbr_is(True)
        await connection.post("terminal/position", key_of(number), {"fix": fix_at(0)})
        await asyncio.sleep((4 + phases.random()) * CYCLE_S)
        press = {"id": f"press-{number:04}", "fix": fix_at(0)}
        asked_s = time.perf_counter()
        answer = await connection.post("terminal/notifications", key_of(number), press)
        if b'"completed"' not in answer:
            raise RuntimeError(answer.decode())
        samples.append((await rig.pbr_is(False) - asked_s) * 1000)
        await rig.reset()
    return Times(samples)


async def _measure() -> tuple[Times, Times, float]:
    port = free_port()
    async with AsyncExitStack() as stack:
        rig = await stack.enter_async_context(rig_for(CYCLE_S))
        text, listen = site_text(CYCLE_S, rig.port), ("--listen", f"127.0.0.1:{port}")
        await stack.enter_async_context(gateway(text, *listen, prepare=_enrol_all))
        await rig.pbr_is(True)
        await asyncio.sleep(10)  # The enrolments reach the journal.
        alone = await _presses(rig, port, CROWD)
        crowd = process("-m", "benchmarks.services.phones", port, CROWD, stdout=subprocess.PIPE)
        phones = await stack.enter_async_context(crowd)
        await asyncio.sleep(3)
        crowded = await _presses(rig, port, CROWD + PRESSES)
        phones.terminate()
        counts = [[*map(float, line.split())] for line in (await phones.stdout.read()).splitlines()]
    (began_s, before), (ended_s, after) = counts[2], counts[-1]
    return alone, crowded, (after - before) / (ended_s - began_s)


def main() -> None:
    alone, crowded, rate = asyncio.run(_measure())
    target_ms = 2000 * CYCLE_S + 20
    print(f"{CYCLE_S * 1000:g} ms cycle")
    print(f"  alone          {alone}")
    print(f"  {CROWD} terminals  {crowded}, {rate:.0f} reports a second answered")
    print(f"  p99 is {crowded.p99 / alone.p99:.2f} times that alone, and", end=" ")
    print(f"{crowded.p99 / target_ms:.2f} of the target of {target_ms:g} ms")
