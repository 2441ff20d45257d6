"""The newest entries of a rare kind. The journal has no index, so each entry is looked at once."""

import sqlite3

from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Record, first, holds, select


class Latest:
    """For one thread. With a `value`, only the entries that have it."""

    def __init__(self, kind: Kind, most: int, value: str | None = None) -> None:
        self._kind, self._value, self._most = kind, value, most
        self._found: list[Record] = []
        self._seen: Record | None = None

    def read(self, store: sqlite3.Connection) -> list[Record]:
        """Newest first."""
        oldest, newest = first(store), first(store, newest_first=True)
        if not (oldest and newest):
            return []
        if self._seen and not holds(store, self._seen):
            self._found, self._seen = [], None
        fresh = select(
            store,
            "id > ? AND id <= ? AND kind = ? AND value = coalesce(?, value)",
            *(self._seen.id if self._seen else 0, newest.id, self._kind.value, self._value),
            newest_first=True,
            most=self._most,
        )
        self._found = [one for one in (*fresh, *self._found) if one.id >= oldest.id][: self._most]
        self._seen = newest
        return self._found
