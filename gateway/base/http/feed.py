"""Pushes the latest of something to every open page, as server-sent events."""

import asyncio
import time
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from contextlib import aclosing, suppress
from typing import cast

from fastapi import HTTPException, Request
from fastapi.responses import StreamingResponse
from starlette.types import Send

from gateway.base.accounts.access import who_asks

HEARTBEAT_S = 0.5
RECHECK_S = 2.0
MOST_STREAMS = 200


class EventStream(StreamingResponse):
    media_type = "text/event-stream"

    async def stream_response(self, send: Send) -> None:
        # Or one whose page has gone would keep its place until it is collected.
        async with aclosing(cast(AsyncGenerator[bytes, None], self.body_iterator)):
            await super().stream_response(send)


class Feed:
    def __init__(
        self, event: str, make: Callable[[], str], stopping: Callable[[], bool], gap_s: float
    ) -> None:
        self._event, self._make, self._stopping, self._gap_s = event, make, stopping, gap_s
        self._streams = 0
        self._message, self._made_s = b"", 0.0
        self._news = asyncio.Event()

    def changed(self) -> None:
        self._made_s = 0.0
        self._news.set()
        self._news = asyncio.Event()

    def open(self, request: Request) -> EventStream:
        if self._streams >= MOST_STREAMS:
            raise HTTPException(503, f"{MOST_STREAMS} pages are open already")
        return EventStream(self._stream(request), headers={"X-Accel-Buffering": "no"})

    async def _stream(self, request: Request) -> AsyncIterator[bytes]:
        """A slow reader skips to the latest. It ends when the credential does."""
        self._streams += 1
        try:
            while await who_asks(request):
                until_s = time.monotonic() + RECHECK_S
                while time.monotonic() < until_s:
                    if self._stopping():
                        return
                    news = self._news
                    yield self._current()
                    await asyncio.sleep(self._gap_s)
                    with suppress(TimeoutError):
                        async with asyncio.timeout(HEARTBEAT_S):
                            await news.wait()
        finally:
            self._streams -= 1

    def _current(self) -> bytes:
        """Made once for all the streams."""
        if (now_s := time.monotonic()) - self._made_s > HEARTBEAT_S / 2:
            self._message = f"event: {self._event}\ndata: {self._make()}\n\n".encode()
            self._made_s = now_s
        return self._message
