"""The panel as it was, for the replay page."""

import math
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Self

from fastapi import APIRouter, Query
from pydantic import AwareDatetime, Field, model_validator

from gateway.base.accounts.access import Viewer
from gateway.base.control_link import ControlLink
from gateway.base.http.message import Message
from gateway.base.http.slow_reads import SlowReads
from gateway.control.journal.reader import Filter
from gateway.services.console.replay.past import Past
from gateway.services.console.replay.views import Moment, Outline
from statemachines.wiring.station.locks import Locks

MOST_FRAMES = 5

Time = Annotated[
    AwareDatetime, Field(ge=datetime(1970, 1, 1, tzinfo=UTC), lt=datetime(9000, 1, 1, tzinfo=UTC))
]
EntryId = Annotated[int, Field(ge=0, lt=Filter.before_id)]


class When(Message):
    at: Time | None = None
    entry: EntryId | None = None
    """The moment just after that entry's event. With neither, it is the end of the journal."""
    near: EntryId | None = None
    """If the clock was set back and `at` occurs twice, it means the one nearer this entry."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.at and self.entry is not None:
            raise ValueError("give `at` or `entry`, and not both")
        return self


class Frames(Message):
    at: Time
    near: EntryId | None = None
    every: float = Field(gt=0, le=3600)
    """Seconds from one to the next."""
    count: int = Field(MOST_FRAMES, ge=1, le=MOST_FRAMES)


def replay_api(locks: Locks, folder: Path, link: ControlLink, reads: SlowReads) -> APIRouter:
    router, past = APIRouter(tags=["replay"]), Past(locks, folder)

    def find(asked: When) -> Moment:
        if asked.entry is not None:
            return past.at_entry(link.status, asked.entry)
        at_s = asked.at.timestamp() if asked.at else math.inf
        return past.at_times(link.status, [at_s], asked.near)[0]

    @router.get("/replay")
    async def moment(caller: Viewer, asked: Annotated[When, Query()]) -> Moment:
        """The panel as it was. With two searches or replays of the caller's unanswered, 429."""
        return await reads.read(caller.who, "replay", lambda: find(asked))

    @router.get("/replay/frames")
    async def frames(caller: Viewer, asked: Annotated[Frames, Query()]) -> list[Moment]:
        """Evenly spaced moments from `at` on, for playing."""
        times_s = [asked.at.timestamp() + n * asked.every for n in range(asked.count)]
        return await reads.read(
            caller.who, "replay", lambda: past.at_times(link.status, times_s, asked.near)
        )

    @router.get("/replay/outline")
    async def outline(caller: Viewer) -> Outline:
        """The times that can be replayed, and the latest alarms."""
        return await reads.read(caller.who, "replay", lambda: past.outline(link.status))

    return router
