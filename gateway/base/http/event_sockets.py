"""Serves each stream of events over a WebSocket too.

A browser has six HTTP connections for all its tabs, and a stream would hold one for good, so that a
command could not get through. WebSockets do not count against the six.
"""

import asyncio
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# A tab that the browser has put to sleep gives its place up.
TAKEN_WITHIN_S = 30.0
REFUSED = 4000
"""Added to the HTTP status, it is the code that the socket is closed with."""


class EventSockets:
    """Asks the app for the stream at the same address, so that its handler checks the caller.

    The page answers each event before it is sent the next, so a slow one skips to the latest.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            await self._app(scope, receive, send)
            return
        await receive()
        if not scope["path"].endswith("/events") or not _is_ours(Headers(scope=scope)):
            await send({"type": "websocket.close"})
            return
        await send({"type": "websocket.accept"})
        relay = _Relay(receive, send)
        scheme = "https" if scope["scheme"] == "wss" else "http"
        asked = {**scope, "type": "http", "method": "GET", "scheme": scheme}
        with suppress(OSError):
            await self._app(asked, relay.receive, relay.send)
            await relay.close()


def _is_ours(headers: Headers) -> bool:
    """A browser lets any site's page open a WebSocket, and may send our cookie with it."""
    origin = headers.get("Origin")
    hosts = headers.get("Host"), headers.get("X-Forwarded-Host")
    with suppress(ValueError):
        return origin is None or urlsplit(origin).netloc in hosts
    return False


class _Relay:
    """To the app, it is an HTTP client."""

    def __init__(self, receive: Receive, send: Send) -> None:
        self._receive, self._send = receive, send
        self._asked, self._status, self._open = False, 200, True
        self._gone = asyncio.Event()

    async def receive(self) -> Message:
        if not self._asked:
            self._asked = True
            return {"type": "http.request", "body": b""}
        await self._gone.wait()
        return {"type": "http.disconnect"}

    async def send(self, message: Message) -> None:
        self._status = message.get("status", self._status)
        if self._status != 200 or not message.get("body") or self._gone.is_set():
            return
        taken = False
        with suppress(OSError):  # A timeout is one.
            async with asyncio.timeout(TAKEN_WITHIN_S):
                await self._send({"type": "websocket.send", "text": message["body"].decode()})
                self._open = taken = (await self._receive())["type"] == "websocket.receive"
        if not taken:
            self._gone.set()

    async def close(self) -> None:
        if self._open:
            code = 1000 if self._status == 200 else REFUSED + self._status
            await self._send({"type": "websocket.close", "code": code})
