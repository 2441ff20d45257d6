"""One unit's requests on its connection, each given its own reply and no other."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from time import monotonic

from hal.device import FaultKind, LinkFault
from hal.modbus import banks
from hal.modbus.connection import Asker, Connection, User
from hal.modbus.requests import ExceptionReply, Request
from specs.files.units import show_duration
from specs.site.channel_use import ChannelUse


class Dialogue:
    """`guard` raises a LinkFault if nothing more may be sent or believed."""

    def __init__(
        self, use: ChannelUse, line: Connection, user: User, guard: Callable[[], None]
    ) -> None:
        self.asked_at = self.wrote_at = 0.0
        self._panel, self._line, self._user, self._guard = use.panel, line, user, guard
        self._known_reads = banks.known_reads(use)
        self.rtu, self._timeout_s, self._unit = line.link.rtu, use.panel.timeout_s, use.panel.unit
        self._closings = 0

    async def open(self) -> None:
        await self._line.open(self._timeout_s)
        self._closings = self._line.closings

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        await self._line.take_turn(self._user, self._timeout_s)
        try:
            yield
        finally:
            self._line.end_turn()

    async def ask_in_turn(self, request: Request) -> bytes:
        async with self.turn():
            return await self.ask(request)

    def ask(self, request: Request) -> Awaitable[bytes]:
        """A write goes out at once, so that outputs are dropped even on a unit that is not heard.

        To trust its reply, call `catch_up` first, or read the outputs back.
        """
        if self.rtu and not request.writes:
            return self._ask_caught_up(request)
        return self._exchange(request)

    async def _ask_caught_up(self, request: Request) -> bytes:
        await self.catch_up(lambda late: late.reply_start == request.reply_start)
        return await self._exchange(request)

    async def catch_up(self, confusing: Callable[[Request], bool]) -> None:
        """Returns once no such request can still be answered."""
        while late := next(filter(confusing, self._line.backlog.of(self._unit)), None):
            await self.mark(late)

    async def mark(self, late: Request) -> None:
        """RTU replies come in order, so one to a different request shows the late one gone."""
        try:
            await self._exchange(banks.marker(self._known_reads, late))
        except ExceptionReply as refusal:
            if refusal.unheard:
                raise

    def means_expired(self, refusal: ExceptionReply) -> bool:
        watchdog = self._panel.profile.watchdog
        return watchdog is not None and refusal.code == watchdog.expired_exception

    async def _exchange(self, request: Request) -> bytes:
        if not self._line.is_quiet:
            await self._line.quiet(self._timeout_s)
        reply: asyncio.Future[bytes] = asyncio.Future()
        self.send(request, reply)
        return self.believe(request, await reply)

    def send(self, request: Request, asker: Asker) -> None:
        """The line must be quiet. The reply is worth nothing until it has passed `believe`."""
        line = self._line
        if line.closings != self._closings:
            raise LinkFault(FaultKind.UNREACHABLE, line.closed_because)
        self._guard()
        self.asked_at = monotonic()
        if request.writes:
            self.wrote_at = self.asked_at
        line.send(self._unit, request, self._timeout_s, asker)

    def believe(self, request: Request, reply: bytes) -> bytes:
        """The data in the reply to the last request."""
        timeout_s = self._timeout_s
        if monotonic() - self.asked_at > timeout_s:
            self._guard()
            cause = f"the reply was more than {show_duration(timeout_s)} old when it was read"
            raise LinkFault(FaultKind.STALE, cause)
        try:
            return request.data_in(reply)
        except ExceptionReply as refusal:
            if self._user.in_service and self.means_expired(refusal):
                cause = f"the device's watchdog has expired (exception {refusal.code})"
                raise LinkFault(FaultKind.DEAD_MAN, cause) from None
            raise
