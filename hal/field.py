"""All of a site's devices, each behind the driver for its link."""

import asyncio
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

from hal.block_link.next_box import NextBox
from hal.device import Device, Field, LinkFault, Listener
from hal.driver import Driver
from hal.modbus.connection import Connection
from hal.modbus.unit import ModbusUnit
from hal.shared_timers import SharedTimers
from specs.checks.bus_timing import turn_waits_s
from specs.site.channel_use import ChannelUse, after_connect_s, channel_uses, pause_s, sharing
from specs.site.links import BlockLink, CanLink
from specs.site.site import WithPanels

# How long a stop spends on one connection's devices that were already lost.
_LOST_DEVICES_S = 2.0
# Connections are polled at this many moments of a cycle. All at once, they would hold up a change
# on any of them; each alone, they would wake the process too often. It is a prime, so that panels
# with different cycles seldom fall together.
_SLOTS = 37


class _Closable(Protocol):
    async def aclose(self) -> None: ...


@dataclass(frozen=True)
class _Group:
    connection: _Closable
    drivers: Mapping[str, Driver]
    after_connect_s: float = 0


def open_field(site: WithPanels) -> Field:
    """Opens nothing yet: `run` does, and keeps trying."""
    return open_panels(channel_uses(site), site.cycle_s)


def open_panels(panels: Mapping[str, ChannelUse], cycle_s: float) -> Field:
    """As `open_field`, for panels that belong to no site. A panel's own cycle comes first."""
    groups, timers = enumerate(sharing(panels.values())), SharedTimers()
    return _Field(panels, [_group(one, cycle_s, n % _SLOTS / _SLOTS, timers) for n, one in groups])


def _group(group: list[ChannelUse], cycle_s: float, phase: float, timers: SharedTimers) -> _Group:
    first = group[0].panel
    periods = turn_waits_s(group, cycle_s)
    if isinstance(first.link, BlockLink):
        boxes = {w.name: NextBox(w, cycle_s, periods[w.name], first.link) for w in group}
        return _Group(boxes[group[0].name].port, boxes)
    if isinstance(first.link, CanLink):
        # python-can and canopen take a while to import, and most sites have no use for them.
        from hal.canbus.bus import Bus
        from hal.canbus.node import CanNode

        bus = Bus(first.link)
        return _Group(bus, {w.name: CanNode(w, cycle_s, periods[w.name], bus) for w in group})
    connection = Connection(first.link, first.echo, after_connect_s(group), pause_s(group), timers)
    units = {w.name: ModbusUnit(w, cycle_s, periods[w.name], connection, phase) for w in group}
    return _Group(connection, units, after_connect_s(group))


class _Field:
    def __init__(self, names: Iterable[str], groups: Sequence[_Group]) -> None:
        drivers = {name: driver for group in groups for name, driver in group.drivers.items()}
        self._groups = groups
        self._drivers = {name: drivers[name] for name in names}
        self._tasks: list[asyncio.Task[None]] = []
        self._stopping: asyncio.Task[None] | None = None
        self._stopped = asyncio.Event()

    @property
    def devices(self) -> Mapping[str, Device]:
        return self._drivers

    async def run(self, listener: Listener) -> None:
        if not self._stopping:
            self._tasks = [
                asyncio.create_task(driver.run(listener), name=f"panel {name}")
                for name, driver in self._drivers.items()
            ]
        try:
            if self._tasks:
                done, _ = await asyncio.wait(self._tasks, return_when=asyncio.FIRST_EXCEPTION)
                for task in done:
                    if not task.cancelled():
                        task.result()
            await self._stopped.wait()
        finally:
            for task in self._tasks:
                task.cancel()

    async def stop(self) -> None:
        if not self._stopping:
            for task in self._tasks:
                task.cancel()
            self._stopping = asyncio.create_task(self._stop())
        await asyncio.shield(self._stopping)

    async def _stop(self) -> None:
        try:
            await asyncio.gather(*self._tasks, return_exceptions=True)
            await asyncio.gather(*map(_switch_off, self._groups))
        finally:
            self._stopped.set()


async def _switch_off(group: _Group) -> None:
    async def each(drivers: list[Driver]) -> None:
        for driver in drivers:
            with suppress(LinkFault):
                await driver.switch_off()

    drivers = group.drivers.values()
    await each([driver for driver in drivers if not driver.statistics.fault])
    with suppress(TimeoutError):
        async with asyncio.timeout(_LOST_DEVICES_S + group.after_connect_s):
            await each([driver for driver in drivers if driver.statistics.fault])
    await group.connection.aclose()
