"""Work that goes on for as long as a block lasts."""

import asyncio
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager

_INSIST_S = 1.0


@asynccontextmanager
async def in_background(*jobs: Coroutine[object, object, object]) -> AsyncIterator[None]:
    tasks = {asyncio.create_task(job) for job in jobs}
    try:
        yield
    finally:
        # A cancellation is lost if `wait_for` ends in the same turn, or a clean-up raises.
        while tasks:
            for task in tasks:
                task.cancel()
            _, tasks = await asyncio.wait(tasks, timeout=_INSIST_S)
