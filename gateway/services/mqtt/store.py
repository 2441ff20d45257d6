"""How far the journal has been published, and what the line knows of each terminal."""

from collections.abc import Iterable

from gateway.base.store import Store
from gateway.services.mqtt.messages import SharedTerminal

Mark = tuple[int, str]
"""A journal entry's id and time. A journal that is begun afresh uses the ids again."""


class LineStore(Store):
    FILE = "mqtt.db"
    SCHEMA = """
    CREATE TABLE published (one INTEGER PRIMARY KEY, id INTEGER NOT NULL, time TEXT NOT NULL);
    CREATE TABLE terminals (id TEXT PRIMARY KEY, json TEXT NOT NULL, releases INTEGER NOT NULL);
    """
    IF_LOST = "journal events may be published again"

    def published(self) -> Mark:
        row = self._store.execute("SELECT id, time FROM published").fetchone()
        return (row[0], row[1]) if row else (0, "")

    def keep_published(self, mark: Mark) -> None:
        with self._store:
            self._store.execute("REPLACE INTO published VALUES (1, ?, ?)", mark)

    def terminals(self) -> dict[str, tuple[SharedTerminal, int]]:
        """Each with the count of this box's releases that it takes in."""
        rows = self._store.execute("SELECT id, json, releases FROM terminals")
        return {key: (SharedTerminal.model_validate_json(text), count) for key, text, count in rows}

    def keep_terminals(self, terminals: Iterable[tuple[SharedTerminal, int]]) -> None:
        rows = ((one.id, one.model_dump_json(), count) for one, count in terminals)
        with self._store:
            self._store.executemany("REPLACE INTO terminals VALUES (?, ?, ?)", rows)

    def _read_through(self) -> None:
        self.published(), self.terminals()
