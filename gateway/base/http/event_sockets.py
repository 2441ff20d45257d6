"""Serves each stream of events over a WebSocket too.

A browser has six HTTP connections for all its tabs, and a stream would hold one for good, so that a
command could not get through. WebSockets do not count against the six.
"""

import asyncio
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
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
        # From this version of ASGI on, an app learns from `send` that its client has gone.
        asgi = {**scope["asgi"], "spec_version": "2.4"}
        asked = {**scope, "type": "http", "method": "GET", "scheme": scheme, "asgi": asgi}
        with suppress(OSError, ClientDisconnect):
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
        self._asked, self._status = False, 200

    async def receive(self) -> Message:
        if self._asked:
            await asyncio.Future[None]()  # That the page has gone is found on sending to it.
        self._asked = True
        return {"type": "http.request", "body": b""}

    async def send(self, message: Message) -> None:
        """Raises OSError once the page has gone."""
        self._status = message.get("status", self._status)
        if self._status == 200 and message.get("body"):
            async with asyncio.timeout(TAKEN_WITHIN_S):
                await self._send({"type": "websocket.send", "text": message["body"].decode()})
                if (await self._receive())["type"] != "websocket.receive":
                    raise ConnectionResetError

    async def close(self) -> None:
        code = 1000 if self._status == 200 else REFUSED + self._status
        await self._send({"type": "websocket.close", "code": code})
