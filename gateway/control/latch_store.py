"""The latches on disk: which state each machine resumes in after a restart."""

import json
import sqlite3
import threading
import zlib
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from gateway.control import database, state_folder
from statemachines.network import Network

SCHEMA_VERSION = state_folder.SCHEMA_VERSIONS[state_folder.LATCHES]
RETRY_S = 0.5


@dataclass(frozen=True)
class Restored:
    latches: dict[str, str]
    damage: str | None = None
    """What is wrong with the store, if `latches` had to be assumed."""


def restore(folder: Path, network: Network) -> Restored:
    """A new folder has no latches. A store that cannot be believed has all of them."""
    path = folder / state_folder.LATCHES
    if not path.exists():
        if state_folder.was_used(folder):
            return Restored(network.after_damage(), f"{path.name} is missing")
        return Restored({})
    try:
        stored = read_latches(path)
    except (sqlite3.Error, ValueError) as error:
        database.set_aside(path)
        return Restored(network.after_damage(), f"{path.name} cannot be read: {error}")
    fitting = {
        name: state
        for name, state in stored.items()
        if name in network.machine and state in network.machine[name].table.latches
    }
    if strays := sorted(stored.keys() - fitting.keys()):
        # A renamed crossing must not shed its emergency.
        why = f"{path.name} holds a latch for {', '.join(strays)}, which this site does not have"
        return Restored(network.after_damage() | fitting, why)
    return Restored(stored)


def read_latches(path: Path) -> dict[str, str]:
    with closing(database.connect(path)) as store:
        database.require_version(store, path, SCHEMA_VERSION)
        rows = store.execute("SELECT states, crc32 FROM latches").fetchall()
    if len(rows) != 1 or rows[0] != _checked(str(rows[0][0])):
        raise ValueError("its checksum is wrong")
    latches: dict[str, str] = json.loads(rows[0][0])
    return latches


def write_latches(path: Path, latches: Mapping[str, str]) -> None:
    """Makes a new store. For a folder on which no gateway is running."""
    row = _checked(json.dumps(latches, sort_keys=True))
    database.create(path, SCHEMA_VERSION, lambda store: _fill(store, row))


def _checked(text: str) -> tuple[str, int]:
    # SQLite checks its structure, not its content, and one flipped bit could clear a latch.
    return text, zlib.crc32(text.encode())


class LatchWriter:
    """Writes on a thread of its own, so that the cycle never waits for the disk.

    After each attempt that thread calls `report` with the number given to `save`, and the fault
    if there was one. A failed write is tried again until it works or is superseded.
    """

    def __init__(self, folder: Path, report: Callable[[int, str | None], None]) -> None:
        self._folder = folder
        self._path = folder / state_folder.LATCHES
        self._report = report
        self._store: sqlite3.Connection | None = None
        self._wake = threading.Condition()
        self._wanted: tuple[int, dict[str, str]] | None = None
        self._closing = False
        self._thread = threading.Thread(target=self._work, name="latches", daemon=True)

    def start(self, latches: Mapping[str, str]) -> None:
        """Blocks for one write, so that a folder is never left half made."""
        self._attempt(latches)
        self._thread.start()

    def save(self, number: int, latches: Mapping[str, str]) -> None:
        with self._wake:
            self._wanted = number, dict(latches)
            self._wake.notify()

    def close(self, patience_s: float = 5) -> None:
        with self._wake:
            self._closing = True
            self._wake.notify()
        self._thread.join(patience_s)

    def _work(self) -> None:
        failed = None
        while True:
            with self._wake:
                if not self._wanted and not self._closing:
                    self._wake.wait(RETRY_S if failed else None)
                job, self._wanted, last = self._wanted or failed, None, self._closing
            if job:
                fault = self._attempt(job[1])
                failed = job if fault else None
                self._report(job[0], fault)
            if last:
                self._disconnect()
                return

    def _attempt(self, latches: Mapping[str, str]) -> str | None:
        try:
            self._write(_checked(json.dumps(latches, sort_keys=True)))
        except (sqlite3.Error, OSError) as error:
            self._disconnect()
            if latches:
                # What is there may lack a latch. Deleting needs no room, and counts as damage.
                state_folder.mark_used(self._folder)
                with suppress(OSError):
                    database.remove(self._path)
            return str(error)
        return None

    def _write(self, row: tuple[str, int]) -> None:
        if not self._path.exists():
            self._disconnect()
            database.create(self._path, SCHEMA_VERSION, lambda store: _fill(store, row))
        if self._store is None:
            state_folder.mark_used(self._folder)
            self._store = database.connect(self._path)
            self._store.execute("PRAGMA synchronous = FULL")
        with self._store:
            self._store.execute("UPDATE latches SET states = ?, crc32 = ?", row)
        # The log makes a latch outlive kill -9 within microseconds. Copying it home at once means
        # that a damaged log cannot hide a latch, and that the next write reuses its space.
        self._store.execute("PRAGMA wal_checkpoint(PASSIVE)")

    def _disconnect(self) -> None:
        if self._store:
            with suppress(sqlite3.Error):
                self._store.close()
        self._store = None


def _fill(store: sqlite3.Connection, row: tuple[str, int]) -> None:
    store.execute("CREATE TABLE latches (states TEXT NOT NULL, crc32 INTEGER NOT NULL)")
    store.execute("INSERT INTO latches VALUES (?, ?)", row)
