"""Works panels directly, with no machines behind them: for commissioning and test rigs."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

from hal.device import Field
from specs.site.channels import Channel


class ByHand:
    """Keeps each panel's latest reading, and feeds its dead-man after every one."""

    def __init__(self, field: Field) -> None:
        self.devices = field.devices
        self._readings: dict[str, Mapping[int, bool]] = {}

    def reading(self, panel: str, inputs: Mapping[int, bool]) -> None:
        self._readings[panel] = inputs
        self.devices[panel].feed()

    def lost(self, panel: str, cause: str) -> None:
        self._readings.pop(panel, None)

    def input(self, channel: Channel) -> bool | None:
        return self._readings.get(channel.panel, {}).get(channel.number)

    def faults(self) -> dict[str, str]:
        """Why each panel that is out of service is so."""
        statistics = {name: device.statistics for name, device in self.devices.items()}
        return {name: s.fault for name, s in statistics.items() if s.fault}

    async def switch(self, coils: Mapping[Channel, bool]) -> None:
        """Returns once they are written, or their panel is lost."""
        for channel, on in coils.items():
            self.devices[channel.panel].drive({channel.number: on})
        for panel in {channel.panel for channel in coils}:
            await self.devices[panel].settled()

    async def tried(self) -> None:
        """Returns once every panel has answered, or has failed to twice."""
        devices = self.devices.values()
        while any(d.statistics.fault and d.statistics.failures < 2 for d in devices):
            await asyncio.sleep(0.01)


@asynccontextmanager
async def by_hand(field: Field) -> AsyncIterator[ByHand]:
    """Every output is written off at the start, and again at the end."""
    hands = ByHand(field)
    polling = asyncio.create_task(field.run(hands))
    try:
        await hands.tried()
        yield hands
    finally:
        await field.stop()
        await polling
