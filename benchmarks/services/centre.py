"""From a change in one of 100 boxes until it is on a centre's screen, beside the broker alone.

Each box is the product's own publisher on its own connection, with the example line as its picture.
They share one process and have no control behind them, as two cores cannot run 200 processes.
"""

import asyncio
import random
import tempfile
import time
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

from aiomqtt import Client

from benchmarks.control.reaction_rig import Times, gateway
from gateway.base.accounts.roles import Role
from gateway.base.accounts.store import Accounts
from gateway.base.background import in_background
from gateway.base.status.overview import overview_of
from gateway.services.mqtt.box import Box
from gateway.services.mqtt.broker import Broker
from gateway.services.mqtt.messages import Picture
from specs.examples import DEMO_SITE
from specs.site_file import load_site, parse_site
from statemachines.wiring.station.locks import Locks
from tests.support.processes import free_port
from tests.support.services.broker import Mosquitto, mosquitto
from tests.support.sites.halt import CENTRE

BOXES, CHANGES, EVERY_S = 100, 1000, 0.03


class _Changing:
    def __init__(self, broker: Mosquitto, name: str, picture: Picture) -> None:
        self.picture, self._link = picture, SimpleNamespace(on_status=[])
        spec = parse_site(CENTRE + broker.keys(name)).mqtt
        self.broker = Broker(spec, [Box(spec, self._link, lambda: self.picture)])

    def change(self, mark: str) -> None:
        self.picture = self.picture.model_copy(update={"name": mark})
        self._link.on_status[0](None)


def _note(data: bytes, awaited: dict[bytes, float], times: Times) -> None:
    for mark in [mark for mark in awaited if mark in data]:
        times.samples.append((time.perf_counter() - awaited.pop(mark)) * 1000)


async def _screen(port: int, token: str, awaited: dict[bytes, float], times: Times) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**24)
    ask = f"GET /api/v1/boxes/events HTTP/1.1\r\nHost: c\r\nAuthorization: Bearer {token}\r\n\r\n"
    writer.write(ask.encode())
    with closing(writer):
        while True:
            _note(await reader.readuntil(b"\n\n"), awaited, times)


async def _subscriber(port: int, awaited: dict[bytes, float], times: Times) -> None:
    async with Client("127.0.0.1", port) as client:
        await client.subscribe("fumikiri/+/state")
        async for message in client.messages:
            _note(message.payload, awaited, times)


async def _measure(broker: Mosquitto) -> tuple[Times, Times, int]:
    seen = overview_of(locks := Locks(load_site(DEMO_SITE)), None)
    parts = seen.model_dump(include={"control", "sections", "crossings", "interlocking", "alarms"})
    picture = Picture(name="", routes=list(locks.routes), berths={}, **parts)
    names, port, tokens = [f"box{n}" for n in range(BOXES)], free_port(), []
    boxes, chance = [_Changing(broker, name, picture) for name in names], random.Random(1)
    times, awaited = (Times([]), Times([])), ({}, {})

    def prepare(folder: Path) -> None:
        with closing(Accounts(folder)) as accounts:
            tokens.append(accounts.add_token("screen", Role.VIEWER, ""))

    async with (
        gateway(
            CENTRE + broker.keys("centre", names), "--listen", f"127.0.0.1:{port}", prepare=prepare
        ),
        in_background(*(box.broker.run() for box in boxes)),
    ):
        await asyncio.sleep(8)
        watchers = (
            _subscriber(broker.port, awaited[0], times[0]),
            _screen(port, *tokens, awaited[1], times[1]),
        )
        async with in_background(*watchers):
            await asyncio.sleep(1)
            for turn in range(CHANGES):
                for waiting in awaited:
                    waiting[f"change {turn}.".encode()] = time.perf_counter()
                boxes[turn % BOXES].change(f"change {turn}.")
                await asyncio.sleep(chance.expovariate(1 / EVERY_S))
            await asyncio.sleep(2)
    return *times, len(awaited[1])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, mosquitto(Path(folder)) as broker:
        bare, shown, unseen = asyncio.run(_measure(broker))
    print(f"  a bare subscriber  {bare}")
    print(f"  the centre         {shown} (target 250); {unseen} unseen")
