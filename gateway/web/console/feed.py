"""Pushes the overview to every open page, as server-sent events."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable

from gateway.web.console.overview import overview_of
from gateway.web.control_link import ControlLink
from statemachines.wiring.locks import Locks

HEARTBEAT_S = 0.5
GAP_S = 0.05
RECHECK_S = 2.0
MOST_STREAMS = 200


class Feed:
    def __init__(self, locks: Locks, link: ControlLink, stopping: Callable[[], bool]) -> None:
        self.streams = 0
        self._locks, self._link, self._stopping = locks, link, stopping
        self._message, self._made_s = b"", 0.0
        link.on_status.append(lambda _: setattr(self, "_made_s", 0.0))

    async def stream(self, allowed: Callable[[], Awaitable[object]]) -> AsyncIterator[bytes]:
        """A slow reader skips to the latest. It ends when the credential does."""
        self.streams += 1
        try:
            while await allowed():
                until_s = time.monotonic() + RECHECK_S
                while time.monotonic() < until_s:
                    if self._stopping():
                        return
                    sent = self._link.status
                    yield self._current()
                    await asyncio.sleep(GAP_S)
                    if self._link.status is sent:
                        await self._link.news(HEARTBEAT_S)
        finally:
            self.streams -= 1

    def _current(self) -> bytes:
        """Made once for all the streams."""
        if (now_s := time.monotonic()) - self._made_s > HEARTBEAT_S / 2:
            text = overview_of(self._locks, self._link.status).model_dump_json()
            self._message, self._made_s = f"event: status\ndata: {text}\n\n".encode(), now_s
        return self._message
