"""The folder that holds all of one gateway's state, and the lock that keeps a second one out."""

import fcntl
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from gateway.control.state import database
from specs.errors import InputError

LATCHES = "latches.db"
JOURNAL = "journal.db"
COUNTERS = "counters.db"
ALARMS = "alarms.db"
SOCKET = "control.sock"
LOCK = "gateway.lock"

SCHEMA_VERSIONS = {
    LATCHES: 3,
    JOURNAL: 1,
    COUNTERS: 1,
    ALARMS: 1,
    "accounts.db": 1,
    "terminals.db": 1,
    "plans.db": 2,
    "workers.db": 1,
    "road.db": 1,
    "mqtt.db": 2,
}


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Makes the folder if need be, and locks it. The kernel unlocks it however we end."""
    try:
        folder.mkdir(mode=0o750, parents=True, exist_ok=True)
        lock = os.open(folder / LOCK, os.O_RDWR | os.O_CREAT, 0o640)
    except OSError as error:
        why = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError.at(folder, None, f"cannot be used as a state folder: {why}") from None
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError.at(
                folder,
                None,
                "another gateway is already running on this state folder; stop it first, "
                "or give this one a folder of its own",
            ) from None
        yield
    finally:
        os.close(lock)


def refuse_if_newer(folder: Path) -> None:
    """Before any store is written, so that a newer release finds its folder as it left it."""
    for name, version in SCHEMA_VERSIONS.items():
        path = folder / name
        with suppress(sqlite3.Error), closing(database.connect(path, read_only=True)) as store:
            database.require_version(store, path, version)


def mark_used(folder: Path) -> None:
    """Records that the folder has had a latch store, so that a missing one counts as damage."""
    # A file's length needs no free block, so this works on a full disk too.
    with suppress(OSError):
        os.truncate(folder / LOCK, 1)


def was_used(folder: Path) -> bool:
    lock = folder / LOCK
    marked = lock.exists() and lock.stat().st_size > 0
    return marked or any((folder / name).exists() for name in (JOURNAL, LATCHES))


@contextmanager
def socket_address(path: Path) -> Iterator[str]:
    """A name for a Unix socket that fits in the 107 bytes that one may have."""
    if len(os.fsencode(path)) <= 100:
        yield str(path)
        return
    folder = os.open(path.parent, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{folder}/{path.name}"
    finally:
        os.close(folder)
