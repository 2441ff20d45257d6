import asyncio
import sqlite3
from contextlib import suppress

import pytest

from gateway.base.background import in_background, repeatedly, together
from tests.support.box import until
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


@pytest.mark.parametrize(("kind", "traced"), [(KeyError, True), (sqlite3.OperationalError, False)])
@scene
async def test_repeated_work_outlives_its_failures_and_logs_them_once(caplog, kind, traced):
    turns = []

    async def turn():
        turns.append(None)
        raise kind("full")

    async with in_background(repeatedly(f"work with {kind.__name__}", turn, 0)):
        await until(lambda: len(turns) > 3)
    (record,) = caplog.records
    assert ("full" in record.message, bool(record.exc_info)) == (True, traced)
