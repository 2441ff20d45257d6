"""Work that goes on for as long as a block lasts."""

import asyncio
import signal
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager

_INSIST_S = 1.0

Job = Coroutine[object, object, object]


@asynccontextmanager
async def in_background(*jobs: Job) -> AsyncIterator[list[asyncio.Task[object]]]:
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        yield tasks
    finally:
        await _end(tasks)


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
