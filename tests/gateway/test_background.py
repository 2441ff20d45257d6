import asyncio
from contextlib import suppress

from gateway.background import in_background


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
