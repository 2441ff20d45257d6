"""The vehicles that were too fast. Their ids are kept here for a time, and never in the journal."""

from dataclasses import astuple, dataclass

from gateway.base.store import Store

MOST_EPISODES = 100_000


@dataclass(frozen=True)
class Episode:
    crossing: str
    utc_s: float
    vehicle: str | None
    """None once it has been forgotten."""
    speed_kmh: int
    limit_kmh: int
    distance_m: int


class Episodes(Store):
    FILE = "road.db"
    SCHEMA = """
    CREATE TABLE episodes (
        id INTEGER PRIMARY KEY AUTOINCREMENT, crossing TEXT NOT NULL, utc_s REAL NOT NULL,
        vehicle TEXT, speed_kmh INTEGER, limit_kmh INTEGER, distance_m INTEGER
    );
    CREATE INDEX named ON episodes (utc_s) WHERE vehicle IS NOT NULL;
    """
    IF_LOST = "the list of vehicles that were too fast starts afresh"

    def add(self, one: Episode) -> None:
        detail = f"{one.speed_kmh} km/h at {one.distance_m} m, where the limit is {one.limit_kmh}"
        with self._change(one.crossing, "vehicle too fast", detail, "road watch"):
            insert = "INSERT INTO episodes VALUES (NULL, ?, ?, ?, ?, ?, ?)"
            latest = self._store.execute(insert, astuple(one)).lastrowid
            self._store.execute("DELETE FROM episodes WHERE id <= ? - ?", (latest, MOST_EPISODES))

    def latest(self, most: int) -> list[Episode]:
        rows = self._store.execute("SELECT * FROM episodes ORDER BY id DESC LIMIT ?", (most,))
        return [Episode(*row[1:]) for row in rows]

    def forget_ids(self, before_utc_s: dict[str, float], otherwise_utc_s: float) -> None:
        """By crossing."""
        named = self._store.execute(
            "SELECT id, crossing, utc_s FROM episodes WHERE vehicle NOT NULL"
        )
        old = [(key,) for key, at, utc_s in named if utc_s < before_utc_s.get(at, otherwise_utc_s)]
        if old:
            with self._store:
                self._store.executemany("UPDATE episodes SET vehicle = NULL WHERE id = ?", old)
            self._store.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # Or they live on in the log.

    def _read_through(self) -> None:
        self.latest(MOST_EPISODES)
