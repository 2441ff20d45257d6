"""Polls straight from the loop's callbacks, for as long as a unit has nothing else to do.

Most polls find nothing, and to wake a task twice for each would cost more than the poll itself.
Each request and reply passes the same checks here as in the unit's task.
"""

import asyncio
from collections.abc import Callable

from hal.modbus.dialogue import Dialogue
from hal.modbus.requests import Request
from hal.shared_timers import SharedTimers


class Coasting:
    """For a unit that has its connection to itself, and need never wait for the line.

    `take` is given the time of each poll and its data. It returns when the next poll is due, or
    None if the unit's task is needed.
    """

    def __init__(
        self,
        dialogue: Dialogue,
        timers: SharedTimers,
        request: Request,
        take: Callable[[float, bytes], float | None],
    ) -> None:
        self._dialogue, self._request, self._take = dialogue, request, take
        self._end: asyncio.Future[None] | None = None
        self._timers, self._poll_at = timers, 0.0
        self._interrupted = False
        self.asking = False
        """A poll is on its way, so nothing else may be sent."""

    async def run(self, poll_at: float) -> None:
        """Returns between polls, or raises the fault of one."""
        self._end, self._interrupted = asyncio.Future(), False
        self._go_on(poll_at)
        try:
            await self._end
        finally:
            self._end, self.asking = None, False
            self._timers.cancel(self._poll_at, self._ask)

    def interrupt(self) -> None:
        """Ends `run`, as soon as no poll is on its way."""
        self._interrupted = True
        if not self.asking:
            self._go_on(None)

    def cancelled(self) -> bool:
        return self._end is None or self._end.done()

    def set_result(self, reply: bytes, /) -> None:
        self.asking = False
        try:
            data = self._dialogue.believe(self._request, reply)
            poll_at = self._take(self._dialogue.asked_at, data)
        except Exception as error:
            self.set_exception(error)
        else:
            self._go_on(None if self._interrupted else poll_at)

    def set_exception(self, error: BaseException, /) -> None:
        # Nothing may be begun until the unit's task has dealt with it.
        self.asking = True
        if self._end and not self._end.done():
            self._end.set_exception(error)

    def _go_on(self, poll_at: float | None) -> None:
        if self._end is None or self._end.done():
            return
        if poll_at is None:
            self._end.set_result(None)
        else:
            self._poll_at = poll_at
            self._timers.set(poll_at, self._ask)

    def _ask(self) -> None:
        if not self.cancelled():
            self.asking = True
            try:
                self._dialogue.send(self._request, self)
            except Exception as error:
                self.set_exception(error)
