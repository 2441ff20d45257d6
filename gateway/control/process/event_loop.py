"""An event loop whose timers keep to the microsecond."""

import asyncio
import select
import selectors


class _PreciseSelector(selectors.DefaultSelector):
    """epoll rounds every wait up to a whole millisecond, which is half of a fast cycle."""

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout is not None and timeout > 0:
            select.select([self], [], [], timeout)
            timeout = 0
        return super().select(timeout)


def precise_loop() -> asyncio.AbstractEventLoop:
    """For `asyncio.Runner(loop_factory=precise_loop)`."""
    return asyncio.SelectorEventLoop(_PreciseSelector())
