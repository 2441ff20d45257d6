"""From asking for a lock until it is on every one of 50 dispatchers' screens."""

import asyncio
import random
import time
from contextlib import closing, suppress
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.control.reaction_rig import Times, gateway, rig_for, site_text
from benchmarks.services.phones import Connection
from gateway.base.accounts.roles import Role
from gateway.base.accounts.store import Accounts
from gateway.services.plans.store import Plans
from specs.formats.timetables.plan import Call, Plan, Station, Train
from specs.site.plans import Planning
from tests.support.processes import free_port

DISPATCHERS, ROUNDS, PACE_S = 50, 10, 3.0
STATIONS, TRAINS_A_LINE = 20, 500


def invented_plan(count: int) -> Plan:
    stations, trains = {}, {}
    for number in range(count):
        line, start_s = number // TRAINS_A_LINE, 5 * 3600 + number % TRAINS_A_LINE * 130
        way = [f"{line}-{n}" for n in range(STATIONS)][:: -1 if number % 2 else 1]
        stations |= {key: Station(key, None, {"": f"{key}/"}) for key in way}
        calls = (Call(key, start_s + 180 * n, start_s + 180 * n + 30) for n, key in enumerate(way))
        trains[str(number)] = Train(str(number), tuple(calls))
    return Plan(date(2026, 3, 2), "UTC", stations, trains)


def _prepare(count: int, days: int, tokens: list[str], folder: Path) -> None:
    with closing(Plans(folder)) as plans, closing(Accounts(folder)) as accounts:
        plan = invented_plan(count)
        each = [replace(plan, day=plan.day + timedelta(n)) for n in range(days)]
        plans.put_days(each, "benchmark", time.time())
        tokens += (accounts.add_token(f"d{n}", Role.DISPATCHER, "") for n in range(DISPATCHERS))


async def _screen(port: int, token: str, number: int, awaited: dict) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**22)
    ask = f"GET /api/v1/plan/events HTTP/1.1\r\nHost: box\r\nAuthorization: Bearer {token}\r\n\r\n"
    writer.write(ask.encode())
    with closing(writer):
        while event := await reader.readuntil(b"\n\n"):
            for mark, (unseen, everywhere) in awaited.items():
                if number in unseen and mark in event:
                    unseen.remove(number)
                    if not unseen:
                        everywhere.set_result(time.perf_counter())


async def _dispatcher(port: int, token: str, number: int, awaited: dict) -> list[float]:
    """It holds a lock on a train most of the time, so every screen shows about 50."""
    chance, samples = random.Random(number), []
    for turn in range(ROUNDS):
        await asyncio.sleep(chance.uniform(0.2, 1.8) * PACE_S)
        with closing(await Connection().open(port)) as connection:
            await connection.post("plan/draft/discard", token, {})
            desk, everywhere = f"desk-{number}-{turn}.", asyncio.get_running_loop().create_future()
            awaited[desk.encode()] = set(range(DISPATCHERS)), everywhere
            asked_s, train = time.perf_counter(), str(number + DISPATCHERS * turn)
            await connection.post(f"plan/locks?desk={desk}", token, {"train": train})
        samples.append((await everywhere - asked_s) * 1000)
        del awaited[desk.encode()]
    return samples


async def _measure(count: int, days: int = 1) -> Times:
    port, tokens, awaited = free_port(), [], {}
    async with rig_for(0.02) as rig:
        text, prepare = site_text(0.02, rig.port), partial(_prepare, count, days, tokens)
        async with gateway(text, "--listen", f"127.0.0.1:{port}", prepare=prepare):
            await rig.pbr_is(True)
            with closing(await Connection().open(port)) as first:
                await first.post("plan/draft/discard", tokens[0], {})
            seats = [(port, token, number, awaited) for number, token in enumerate(tokens)]
            screens = asyncio.gather(*(_screen(*seat) for seat in seats))
            samples = await asyncio.gather(*(_dispatcher(*seat) for seat in seats))
            screens.cancel()
            with suppress(asyncio.CancelledError):
                await screens
    return Times([sample for some in samples for sample in some])


def main() -> None:
    small, large = (asyncio.run(_measure(count)) for count in (1000, 10_000))
    print(f"   1,000 trains  {small}, {small.p99 / 100:.2f} of the target of 100 ms")
    print(f"  10,000 trains  {large}, {large.p99 / small.p99:.2f} times that (target 2)")
    year = asyncio.run(_measure(1000, days=365))
    print(
        f"   1,000 trains on each of 365 days  {year}, {year.p99 / small.p99:.2f} times one day's"
    )
    for count in (100, 1000, 10_000):
        with TemporaryDirectory() as folder, closing(Plans(Path(folder))) as plans:
            plans.put(invented_plan(count), "benchmark", time.time())
            began_s = time.perf_counter()
            plans.day(Planning())
            print(f"  Opening a day of {count} trains takes {time.perf_counter() - began_s:.2f} s")
