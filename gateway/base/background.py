"""Work that goes on for as long as a block lasts."""

import asyncio
import logging
import math
import signal
import sqlite3
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import asynccontextmanager

_INSIST_S = 1.0
_LOG_AGAIN_S = 60.0

Job = Coroutine[object, object, object]

log = logging.getLogger(__name__)
_logged_s: dict[str, float] = {}


@asynccontextmanager
async def in_background(*jobs: Job) -> AsyncIterator[list[asyncio.Task[object]]]:
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        yield tasks
    finally:
        await _end(tasks)


async def repeatedly(what: str, turn: Callable[[], Awaitable[object]], pause_s: float) -> None:
    """No failure ends it: work that had stopped unseen would leave old news standing as current."""
    while True:
        try:
            await turn()
        except Exception as error:
            log_failure(what, error)
        await asyncio.sleep(pause_s)


def log_failure(what: str, error: Exception) -> None:
    """Once a minute at most. A full disk is no fault of ours, and needs no traceback."""
    if (now_s := time.monotonic()) >= _logged_s.get(what, -math.inf) + _LOG_AGAIN_S:
        _logged_s[what] = now_s
        trace = None if isinstance(error, sqlite3.Error) else error
        log.error("%s failed: %s", what, error, exc_info=trace)


async def together(*jobs: Job) -> None:
    """Starts them in order, and raises the first failure. A TaskGroup would cancel only once."""
    async with in_background(*jobs) as tasks:
        await asyncio.gather(*map(asyncio.shield, tasks))


async def until_stopped(*jobs: Job) -> None:
    """Runs the jobs until one ends, or a signal asks us to."""
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    tasks = [asyncio.create_task(job) for job in (stop.wait(), *jobs)]
    done, waiting = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    for task in waiting:
        task.cancel()
    # Only once: a second cancellation would cut short the switching off of outputs.
    await asyncio.gather(*waiting, return_exceptions=True)
    for task in done:
        task.result()


async def _end(tasks: list[asyncio.Task[object]]) -> None:
    """A cancellation is lost if `wait_for` ends in the same turn, or a clean-up raises."""
    if left := [task for task in tasks if task.cancel()]:
        try:
            await asyncio.wait(left, timeout=_INSIST_S)
        finally:
            await _end(left)
