"""Reads that can take seconds. Each holds one of a browser's six connections, so few may wait."""

import asyncio
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fastapi import HTTPException

MOST_OF_ONE_CALLER = 2
MOST_IN_ALL = 32

Result = TypeVar("Result")


class SlowReads:
    def __init__(self) -> None:
        self._in_hand: Counter[str] = Counter()
        self._threads: dict[str, ThreadPoolExecutor] = {}

    async def read(self, who: str, kind: str, work: Callable[[], Result]) -> Result:
        """Those of one kind take turns on a thread of their own. One too many is a 429."""
        if self._in_hand[who] >= MOST_OF_ONE_CALLER:
            raise _refusal(f"{MOST_OF_ONE_CALLER} of your searches or replays are")
        if self._in_hand.total() >= MOST_IN_ALL:
            raise _refusal(f"{MOST_IN_ALL} searches or replays are")
        if kind not in self._threads:
            self._threads[kind] = ThreadPoolExecutor(1, kind)
        self._in_hand[who] += 1
        try:
            return await asyncio.wrap_future(self._threads[kind].submit(work))
        finally:
            self._in_hand -= Counter([who])


def _refusal(these_are: str) -> HTTPException:
    return HTTPException(
        429, f"{these_are} still waiting for an answer; try again in a moment", {"Retry-After": "1"}
    )
