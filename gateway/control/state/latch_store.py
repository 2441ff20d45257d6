"""The latches on disk: which state each machine resumes in after a restart."""

import json
import sqlite3
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from gateway.control.journal.reader import last_site
from gateway.control.state import database, latch_keys, state_folder
from gateway.control.state.store_writer import StoreWriter
from statemachines.notation.network import Network

SCHEMA_VERSION = state_folder.SCHEMA_VERSIONS[state_folder.LATCHES]


@dataclass(frozen=True)
class Restored:
    latches: dict[str, str]
    """By machine."""
    damage: str | None = None
    """What is wrong with the store, if `latches` had to be assumed."""
    assumed: frozenset[str] = frozenset()
    """The machines that are latched only for that reason."""
    spread: frozenset[str] = frozenset()
    """Crossings with a latch whose side cannot be told, so that every side has it."""


def restore(folder: Path, network: Network, site_hash: str) -> Restored:
    """A new folder has no latches. A store that cannot be believed has all of them."""
    path = folder / state_folder.LATCHES
    if not path.exists():
        if state_folder.was_used(folder):
            return _damaged(network, f"{path.name} is missing", {})
        return Restored({})
    try:
        found = latch_keys.placed(read_latches(path), network, site_hash)
    except (sqlite3.Error, ValueError) as error:
        database.set_aside(path)
        return _damaged(network, f"{path.name} cannot be read: {error}", {})
    if strays := ", ".join(found.strays):
        # A renamed crossing must not shed its emergency.
        why = f"{path.name} holds a latch for {strays}, which this site does not have"
        return _damaged(network, why, found.latches)
    return Restored(found.latches, spread=frozenset(found.spread))


def _damaged(network: Network, why: str, known: dict[str, str]) -> Restored:
    assumed = network.after_damage()
    return Restored(assumed | known, why, frozenset(assumed.keys() - known.keys()))


def read_latches(path: Path) -> dict[str, str]:
    """By today's keys. For a store of schema 1, it consults the journal that lies beside it."""
    with closing(database.connect(path)) as store:
        version = database.require_version(store, path, SCHEMA_VERSION, oldest=1)
        rows = store.execute("SELECT states, crc32 FROM latches").fetchall()
    if len(rows) != 1 or rows[0] != database.checked(str(rows[0][0])):
        raise ValueError("its checksum is wrong")
    latches: dict[str, str] = json.loads(rows[0][0])
    return latch_keys.from_schema_1(latches, last_site(path.parent)) if version == 1 else latches


def write_latches(path: Path, latches: Mapping[str, str]) -> None:
    """Makes a new store. For a folder on which no gateway is running."""
    row = database.checked(json.dumps(latches, sort_keys=True))
    database.create(path, SCHEMA_VERSION, lambda store: _fill(store, row))


class LatchWriter(StoreWriter[Mapping[str, str]]):
    def __init__(self, folder: Path, report: Callable[[int, str | None], None]) -> None:
        super().__init__("latches", report)
        self._folder = folder
        self._path = folder / state_folder.LATCHES
        self._migrated = False

    def start(self, latches: Mapping[str, str]) -> None:
        """Blocks for one write, so that a folder is never left half made."""
        self._attempt(latches)
        self._thread.start()

    def _attempt(self, latches: Mapping[str, str]) -> str | None:
        try:
            self._write(database.checked(json.dumps(latches, sort_keys=True)))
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
            if not self._migrated:  # In one transaction with the keys that it describes.
                self._store.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
        self._migrated = True
        # The log makes a latch outlive kill -9 within microseconds. Copying it home at once means
        # that a damaged log cannot hide a latch, and that the next write reuses its space.
        self._store.execute("PRAGMA wal_checkpoint(PASSIVE)")


def _fill(store: sqlite3.Connection, row: tuple[str, int]) -> None:
    store.execute("CREATE TABLE latches (states TEXT NOT NULL, crc32 INTEGER NOT NULL)")
    store.execute("INSERT INTO latches VALUES (?, ?)", row)
