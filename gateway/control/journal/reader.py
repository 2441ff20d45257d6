"""Reads the journal, also while a gateway is writing it."""

import json
import sqlite3
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Any, Self

from gateway.control.journal.entries import Entry, Kind, Stamp
from gateway.control.journal.writer import SCHEMA_VERSION
from gateway.control.state import database, state_folder
from specs.errors import InputError

# Read in pages: a reader that stayed open would stop the writer from reusing its log.
_PAGE_ROWS = 1000
COLUMNS = ("id", "time", "kind", "subject", "value", "detail", "who")
READABLE_KINDS = frozenset(Kind) - {Kind.CHECKPOINT}
_WINDOW_ROWS = 20_000
_WORDS = "lower(subject || ' ' || value || ' ' || detail || ' ' || who)"
# All that says what an entry is about. Few entries differ in it, so few reach Python.
_TOPIC = """kind, subject, iif(kind = 'action', value, ''),
    iif(kind IN ('input', 'output', 'action'), detail, '')"""
_AMONG_TOPICS = f"""({_TOPIC}) IN (SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]'),
    json_extract(value, '$[2]'), json_extract(value, '$[3]') FROM json_each(?))"""


@dataclass(frozen=True)
class Record:
    id: int
    stamp: Stamp
    entry: Entry

    @classmethod
    def of(cls, row: Sequence[Any]) -> Self:
        number, event, clock_s, utc_s, kind, *texts = row
        return cls(number, Stamp(event, clock_s, utc_s), Entry(Kind(kind), *texts))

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
    about: Callable[[Entry], bool] | None = None
    """Picks entries that count as holding the text. It is given only the kind and the subject,
    with the detail of an input, output or action and the value of an action."""


@contextmanager
def opened(folder: Path) -> Iterator[sqlite3.Connection]:
    """Any failure to read it, also inside the block, is an InputError."""
    path = folder / state_folder.JOURNAL
    if not path.is_file():
        raise InputError.at(
            folder, None, "has no journal; name the folder given to `fumikiri run --state`"
        )
    try:
        with closing(database.connect(path, read_only=True)) as store:
            database.require_version(store, path, SCHEMA_VERSION)
            yield store
    except (sqlite3.Error, ValueError) as error:
        raise InputError.at(path, None, f"cannot be read: {error}") from None


def read_journal(
    folder: Path, wanted: Filter, *, newest_first: bool = False, page_rows: int = _PAGE_ROWS
) -> Iterator[Record]:
    with opened(folder) as store:
        for after, before in _windows(store, wanted, newest_first):
            condition, values = _condition(store, wanted, after, before)
            query = f"id > ? AND id < ? AND {condition}"
            while page := select(
                store, query, after, before, *values, newest_first=newest_first, most=page_rows
            ):
                yield from page
                after, before = (after, page[-1].id) if newest_first else (page[-1].id, before)


def last_site(folder: Path) -> str:
    """The hash at the last start. That run's checkpoints repeat it, and outlast pruning."""
    marks = Filter({Kind.START, Kind.CHECKPOINT})
    with suppress(InputError):
        for record in islice(read_journal(folder, marks, newest_first=True, page_rows=1), 1):
            return record.entry.value
    return ""


def select(
    store: sqlite3.Connection,
    condition: str,
    *values: object,
    newest_first: bool = False,
    most: int = -1,
) -> list[Record]:
    order = "DESC" if newest_first else "ASC"
    query = f"SELECT * FROM entries WHERE {condition} ORDER BY id {order} LIMIT {most:d}"
    return [Record.of(row) for row in store.execute(query, values).fetchall()]


def first(
    store: sqlite3.Connection, condition: str = "1", *values: object, newest_first: bool = False
) -> Record | None:
    return next(iter(select(store, condition, *values, newest_first=newest_first, most=1)), None)


def holds(store: sqlite3.Connection, record: Record) -> bool:
    """False once it has been pruned, or the journal has been replaced."""
    return first(store, "id = ?", record.id) == record


def _windows(
    store: sqlite3.Connection, wanted: Filter, newest_first: bool
) -> list[tuple[int, int]]:
    """Topics are gathered a window at a time, so the first page does not wait for them all."""
    oldest, newest = first(store), first(store, newest_first=True)
    if not (wanted.about and oldest and newest):
        return [(wanted.after_id, wanted.before_id)]
    after, before = max(wanted.after_id, oldest.id - 1), min(wanted.before_id, newest.id + 1)
    windows = [(n, min(n + _WINDOW_ROWS + 1, before)) for n in range(after, before, _WINDOW_ROWS)]
    return windows[::-1] if newest_first else windows


def _condition(
    store: sqlite3.Connection, wanted: Filter, after: int, before: int
) -> tuple[str, list[object]]:
    condition = f"""kind IN ({", ".join("?" * len(wanted.kinds))})
        AND utc_s >= ? AND utc_s <= ? AND instr(subject, ?)"""
    values: list[object] = [kind.value for kind in wanted.kinds]
    values.append(wanted.since.timestamp() if wanted.since else float("-inf"))
    values.append(wanted.until.timestamp() if wanted.until else float("inf"))
    values.append(wanted.subject)
    if not wanted.text:
        return condition, values
    has_text, text = f"instr({_WORDS}, lower(?))", wanted.text
    if not text.isascii():
        has_text, text = f"{_WORDS} GLOB ?", f"*{''.join(map(_in_either_case, text))}*"
    if about := wanted.about:
        query = f"SELECT DISTINCT {_TOPIC} FROM entries WHERE id > ? AND id < ? AND {condition}"
        found = store.execute(query, (after, before, *values)).fetchall()
        if topics := [one for one in found if about(Entry(Kind(one[0]), *one[1:]))]:
            values += text, json.dumps(topics)
            return f"{condition} AND ({has_text} OR {_AMONG_TOPICS})", values
    return f"{condition} AND {has_text}", [*values, text]


def _in_either_case(letter: str) -> str:
    """As a GLOB pattern, since SQLite's `lower` knows only ASCII."""
    if letter.isascii():
        return f"[{letter}]" if letter in "*?[" else letter.lower()
    forms = {letter, letter.lower(), letter.upper(), letter.casefold()}
    return f"[{''.join(form for form in sorted(forms) if len(form) == 1)}]"
