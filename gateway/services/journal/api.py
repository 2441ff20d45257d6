"""Searches of the journal."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import AwareDatetime, Field

from gateway.base.accounts.access import Viewer
from gateway.base.http.message import Message
from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import READABLE_KINDS, Filter, Record, read_journal
from specs.checks.national_rules import MINIMUMS
from specs.site import Site

MOST_ROWS = 1000


class Search(Message):
    search: str = Field("", max_length=200)
    """Text anywhere in the entry."""
    subject: str = Field("", max_length=200)
    kind: list[Kind] = Field([], max_length=len(Kind))
    since: AwareDatetime | None = None
    until: AwareDatetime | None = None
    before: int = Field(Filter.before_id, ge=0, le=Filter.before_id)
    """For the next page, the last id of this one."""
    limit: int = Field(100, ge=1, le=MOST_ROWS)


class JournalEntry(Message):
    id: int
    time: datetime
    kind: Kind
    subject: str
    value: str
    detail: str
    who: str


class WarningTime(Message):
    time: datetime
    crossing: str
    seconds: float
    """From the lights coming on to the train reaching the island."""
    short: bool
    """Below the least that the site's rules allow."""


def journal_api(site: Site, folder: Path) -> APIRouter:
    router = APIRouter(tags=["journal"])
    # One search at a time, however many are asked for.
    reader = ThreadPoolExecutor(1, "journal")
    least_s = MINIMUMS[site.rules].warning_s if site.rules in MINIMUMS else 0

    async def newest(wanted: Filter, limit: int) -> list[Record]:
        records = islice(read_journal(folder, wanted, newest_first=True, page_rows=limit), limit)
        return await asyncio.wrap_future(reader.submit(list, records))

    @router.get("/journal")
    async def journal(_: Viewer, asked: Annotated[Search, Query()]) -> list[JournalEntry]:
        """Newest first."""
        kinds = asked.kind or READABLE_KINDS
        wanted = Filter(
            kinds, asked.subject, asked.search, asked.since, asked.until, before_id=asked.before
        )
        return [JournalEntry.model_validate(r.as_row()) for r in await newest(wanted, asked.limit)]

    @router.get("/warning-times")
    async def warning_times(
        _: Viewer, limit: Annotated[int, Query(ge=1, le=MOST_ROWS)] = 10
    ) -> list[WarningTime]:
        """One for each train, newest first."""
        return [
            WarningTime(
                time=datetime.fromisoformat(record.time),
                crossing=record.entry.subject,
                seconds=(seconds := float(record.entry.value)),
                short=seconds < least_s,
            )
            for record in await newest(Filter({Kind.WARNING_TIME}), limit)
        ]

    return router
