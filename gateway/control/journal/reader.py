"""Reads the journal, also while a gateway is writing it."""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from gateway.control.journal.entries import Entry, Kind, Stamp
from gateway.control.journal.writer import SCHEMA_VERSION
from gateway.control.state import database, state_folder
from specs.errors import InputError

# Read in pages: a reader that stayed open would stop the writer from reusing its log.
_PAGE_ROWS = 1000
COLUMNS = ("id", "time", "kind", "subject", "value", "detail", "who")
READABLE_KINDS = frozenset(Kind) - {Kind.CHECKPOINT}


@dataclass(frozen=True)
class Record:
    id: int
    stamp: Stamp
    entry: Entry

    @property
    def time(self) -> str:
        moment = datetime.fromtimestamp(self.stamp.utc_s, UTC)
        return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")

    def as_row(self) -> dict[str, int | str]:
        entry = self.entry
        cells = (entry.kind.value, entry.subject, entry.value, entry.detail, entry.who)
        return dict(zip(COLUMNS, (self.id, self.time, *cells), strict=True))


@dataclass(frozen=True)
class Filter:
    kinds: Collection[Kind] = READABLE_KINDS
    subject: str = ""
    """Part of the subject."""
    text: str = ""
    """Part of the subject, value, detail or who, in either case."""
    since: datetime | None = None
    until: datetime | None = None
    after_id: int = 0
    before_id: int = 2**63 - 1


def read_journal(
    folder: Path, wanted: Filter, *, newest_first: bool = False, page_rows: int = _PAGE_ROWS
) -> Iterator[Record]:
    path = folder / state_folder.JOURNAL
    if not path.is_file():
        raise InputError.at(
            folder, None, "has no journal; name the folder given to `fumikiri run --state`"
        )
    try:
        with closing(database.connect(path, read_only=True)) as store:
            database.require_version(store, path, SCHEMA_VERSION)
            yield from _pages(store, wanted, newest_first, page_rows)
    except (sqlite3.Error, ValueError) as error:
        raise InputError.at(path, None, f"cannot be read: {error}") from None


def _pages(
    store: sqlite3.Connection, wanted: Filter, newest_first: bool, page_rows: int
) -> Iterator[Record]:
    query = f"""
        SELECT * FROM entries
        WHERE id > ? AND id < ? AND utc_s >= ? AND utc_s <= ? AND instr(subject, ?)
            AND instr(lower(subject || ' ' || value || ' ' || detail || ' ' || who), lower(?))
            AND kind IN ({", ".join("?" * len(wanted.kinds))})
        ORDER BY id {"DESC" if newest_first else "ASC"} LIMIT {page_rows:d}"""
    since_s = wanted.since.timestamp() if wanted.since else float("-inf")
    until_s = wanted.until.timestamp() if wanted.until else float("inf")
    rest = (since_s, until_s, wanted.subject, wanted.text, *(kind.value for kind in wanted.kinds))
    after, before = wanted.after_id, wanted.before_id
    while rows := store.execute(query, (after, before, *rest)).fetchall():
        for number, event, clock_s, utc_s, kind, *texts in rows:
            yield Record(number, Stamp(event, clock_s, utc_s), Entry(Kind(kind), *texts))
        after, before = (after, rows[-1][0]) if newest_first else (rows[-1][0], before)
