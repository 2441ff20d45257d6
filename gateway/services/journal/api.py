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
from gateway.base.http.journal_entry import JournalEntry
from gateway.base.http.message import Message
from gateway.base.http.slow_reads import SlowReads
from gateway.control.journal.entries import Kind
from gateway.control.journal.latest import Latest
from gateway.control.journal.places import Places
from gateway.control.journal.reader import READABLE_KINDS, Filter, Record, opened, read_journal
from specs.checks.national_rules import MINIMUMS
from specs.site import Site

MOST_ROWS = 1000


class Search(Message):
    search: str = Field("", max_length=200)
    """Text anywhere in the entry, or the name of a crossing or station that it is about."""
    subject: str = Field("", max_length=200)
    kind: list[Kind] = Field([], max_length=len(Kind))
    since: AwareDatetime | None = None
    until: AwareDatetime | None = None
    before: int = Field(Filter.before_id, ge=0, le=Filter.before_id)
    """For the next page, the last id of this one."""
    limit: int = Field(100, ge=1, le=MOST_ROWS)


class WarningTime(Message):
    time: datetime
    crossing: str
    seconds: float
    """From the lights coming on to the train reaching the island."""
    short: bool
    """Below the least that the site's rules allow."""


def journal_api(site: Site, folder: Path, reads: SlowReads) -> APIRouter:
    router, places = APIRouter(tags=["journal"]), Places(site)
    # Every console asks for these, so they have a thread that no search can hold up.
    warnings, warnings_thread = Latest(Kind.WARNING_TIME, MOST_ROWS), ThreadPoolExecutor(1, "times")
    least_s = MINIMUMS[site.rules].warning_s if site.rules in MINIMUMS else 0

    def search(asked: Search) -> list[JournalEntry]:
        kinds, text = asked.kind or READABLE_KINDS, asked.search.strip()
        about = places.called(text)
        wanted = Filter(
            kinds, asked.subject, text, asked.since, asked.until, 0, asked.before, about
        )
        records = read_journal(folder, wanted, newest_first=True, page_rows=asked.limit)
        return [JournalEntry.of(record, places) for record in islice(records, asked.limit)]

    def newest_warnings() -> list[Record]:
        with opened(folder) as store:
            return warnings.read(store)

    @router.get("/journal")
    async def journal(caller: Viewer, asked: Annotated[Search, Query()]) -> list[JournalEntry]:
        """Newest first. With two searches or replays of the caller's unanswered, it is 429."""
        return await reads.read(caller.who, "journal", lambda: search(asked))

    @router.get("/warning-times")
    async def warning_times(
        _: Viewer, limit: Annotated[int, Query(ge=1, le=MOST_ROWS)] = 10
    ) -> list[WarningTime]:
        """One for each train, newest first."""
        records = await asyncio.wrap_future(warnings_thread.submit(newest_warnings))
        return [
            WarningTime(
                time=datetime.fromisoformat(record.time),
                crossing=record.entry.subject,
                seconds=(seconds := float(record.entry.value)),
                short=seconds < least_s,
            )
            for record in records[:limit]
        ]

    return router
