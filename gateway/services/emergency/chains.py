"""The crossings as control last reported them."""

import asyncio
import math
import time
from contextlib import suppress

from gateway.control.socket.client import SILENCE_S
from gateway.control.socket.protocol import Status
from statemachines.machines.emergency import relay_chain
from statemachines.machines.level_crossing import crossing as road
from statemachines.notation.facts import machine_name

# A page may show the button for one more report after the train has gone.
TRAIN_GRACE_S = 2.0


class Chains:
    def __init__(self) -> None:
        self._status: Status | None = None
        self._heard_s = -math.inf
        self._open_since_s: dict[str, float] = {}
        self._news = asyncio.Event()

    def take(self, status: Status | None) -> None:
        """None when contact with control is lost."""
        earlier = self._open_since_s if self.live else {}
        self._status, self._heard_s = status, time.monotonic()
        self._open_since_s = {
            machine: earlier.get(machine, self._heard_s)
            for machine, state in (status.states if status else {}).items()
            if state == road.OPEN
        }
        self._news.set()
        self._news = asyncio.Event()

    @property
    def heard(self) -> bool:
        return self._status is not None and time.monotonic() - self._heard_s <= SILENCE_S

    @property
    def live(self) -> bool:
        """Control is answering, and has not dropped everything."""
        return self.heard and self._status is not None and self._status.trip is None

    def state(self, crossing: str, after_event: float = -math.inf) -> str | None:
        """That of its relay chain. None if unknown, or known only from before that event."""
        if not self.live or self._status is None or self._status.event < after_event:
            return None
        return self._status.states.get(machine_name(relay_chain.TABLE, crossing))

    def train_since(self, crossing: str, since_s: float) -> bool:
        """Only a road known to have stood open all that time rules a train out."""
        open_since_s = self._open_since_s.get(machine_name(road.TABLE, crossing), math.inf)
        return not self.live or since_s <= open_since_s + TRAIN_GRACE_S

    async def news(self, within_s: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(within_s):
                await self._news.wait()
