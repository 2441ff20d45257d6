import asyncio
from contextlib import suppress

import pytest

from gateway.background import in_background, together
from tests.support.processes import scene


def test_a_job_that_loses_its_cancellation_is_still_ended():
    reached = []

    async def job():
        with suppress(asyncio.CancelledError):
            await asyncio.Future()
        try:
            await asyncio.Future()
        finally:
            reached.append("its end")

    async def block():
        async with in_background(job()):
            await asyncio.sleep(0)

    asyncio.run(asyncio.wait_for(block(), 20))
    assert reached == ["its end"]


@scene
async def test_a_failure_ends_its_fellows_even_if_they_are_nested_and_lose_a_cancellation():
    async def deaf_once():
        with suppress(asyncio.CancelledError):
            await asyncio.Future()
        await asyncio.Future()

    async def failing():
        await asyncio.sleep(0.01)
        raise OSError("gone")

    with pytest.raises(OSError, match="gone"):
        await together(together(deaf_once(), deaf_once()), failing())
    assert asyncio.all_tasks() == {asyncio.current_task()}
