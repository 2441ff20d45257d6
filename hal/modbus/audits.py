"""The checks that a unit in service makes between polls: read-back, watchdog and uptime."""

from collections import deque
from collections.abc import Awaitable, Callable
from functools import partial
from time import monotonic

from hal.device import FaultKind, LinkFault
from hal.modbus import housekeeping
from hal.modbus.housekeeping import Ask
from specs.checks.bus_turns import HEALTH_S, READ_BACK_S, REFRESH_S
from specs.profiles.profile import Uptime, Watchdog
from specs.site.channel_use import ChannelUse

ReadBack = Callable[[range, bool], Awaitable[None]]
"""Checks a span of outputs, and then, if told to, writes them again."""


class Audits:
    """Each is a job of its own, so that a poll or a change can go between two of them."""

    def __init__(
        self, use: ChannelUse, watchdog: Watchdog | None, ask: Ask, read_back: ReadBack
    ) -> None:
        self._profile, self._spans = use.panel.profile, use.read_back_spans
        self._status = watchdog.status if watchdog else None
        self._ask, self._read_back = ask, read_back
        self._waiting: deque[Callable[[], Awaitable[None]]] = deque()
        self._read_back_at = self._refresh_at = self._health_at = 0.0
        self._uptime = 0

    async def begin(self, ask: Ask) -> None:
        """For a unit that is about to enter service."""
        self._waiting.clear()
        if self._status:
            await housekeeping.check_running(ask, self._status)
        if self._profile.uptime:
            self._uptime = await housekeeping.read_uptime(ask, self._profile.uptime)

    def read_back_soon(self) -> None:
        self._read_back_at = 0

    def is_due(self) -> bool:
        if not self._waiting and (now := monotonic()) >= self._read_back_at:
            self._line_up(now)
        return bool(self._waiting)

    async def make_next(self) -> None:
        """One whose reply is lost stays first in line."""
        await self._waiting[0]()
        self._waiting.popleft()

    def _line_up(self, now: float) -> None:
        self._read_back_at = now + READ_BACK_S
        if now >= self._health_at:
            self._health_at = now + HEALTH_S
            if self._profile.uptime:
                self._waiting.append(partial(self._check_uptime, self._profile.uptime))
            if self._status:
                self._waiting.append(partial(housekeeping.check_running, self._ask, self._status))
        # Every write to a register is a chance to undo another writer's.
        if refresh := now >= self._refresh_at and not self._profile.outputs.in_registers:
            self._refresh_at = now + REFRESH_S
        self._waiting.extend(partial(self._read_back, span, refresh) for span in self._spans)

    async def _check_uptime(self, uptime: Uptime) -> None:
        before, self._uptime = self._uptime, await housekeeping.read_uptime(self._ask, uptime)
        if self._uptime < before:
            raise LinkFault(FaultKind.RESTARTED, "the device has restarted: its uptime went back")
