"""Timers of which many fall due together, as the polls of a large site's panels do."""

import asyncio
from collections.abc import Callable
from time import monotonic

Callback = Callable[[], None]


class SharedTimers:
    """All that is due at one moment takes just one of the loop's timers, which are costly.

    It serves one event loop.
    """

    def __init__(self) -> None:
        self._waiting: dict[float, dict[Callback, None]] = {}

    def set(self, due_at: float, callback: Callback) -> None:
        """`due_at` is a monotonic time. To set the same again changes nothing."""
        if (together := self._waiting.get(due_at)) is None:
            together = self._waiting[due_at] = {}
            asyncio.get_running_loop().call_later(due_at - monotonic(), self._run_out, due_at)
        together[callback] = None

    def cancel(self, due_at: float, callback: Callback) -> None:
        if together := self._waiting.get(due_at):
            together.pop(callback, None)

    def _run_out(self, due_at: float) -> None:
        together = self._waiting[due_at]
        try:
            for callback in list(together):
                if callback in together:
                    del together[callback]
                    callback()
        finally:
            del self._waiting[due_at]
            # These were set meanwhile, or come after one that raised.
            for callback in together:
                self.set(due_at, callback)
