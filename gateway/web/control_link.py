"""The services' connection to control, which mends itself and never passes old news as current."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from gateway.control.client import ControlClient, ControlUnreachableError, connect
from gateway.control.protocol import Status

RETRY_S = 0.1


class ControlLink:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._client: ControlClient | None = None
        self.status: Status | None = None
        """None while control cannot be heard."""
        self.on_status: list[Callable[[Status | None], object]] = []
        self.tried = asyncio.Event()

    def client(self) -> ControlClient:
        if self._client is None:
            raise ControlUnreachableError("control is not answering")
        return self._client

    async def run(self) -> None:
        while True:
            with suppress(ControlUnreachableError):
                async with connect(self._folder) as self._client:
                    async for status in self._client.statuses():
                        self._take(status)
            self._client = None
            self._take(None)
            await asyncio.sleep(RETRY_S)

    def _take(self, status: Status | None) -> None:
        self.status = status
        self.tried.set()
        for listener in self.on_status:
            listener(status)
