"""Copies a state folder, also a live one, to one zip file and back."""

import json
import os
import re
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from gateway.control.state import alarm_store, counter_store, database, latch_store, state_folder
from gateway.control.version import running_version
from specs.errors import InputError

FORMAT = 1
MANIFEST = "fumikiri-backup.json"
MOST_BYTES = 64 * 2**30
_KEPT = re.compile(r"\w[\w.-]*")
_PASSING = re.compile(r".*(-wal|-shm|-journal|\.new|\.lock|\.log|\.damaged-.*)")


def back_up(folder: Path, target: Path) -> list[str]:
    """Returns the names of the files that it holds. Each database is copied as of one moment."""
    ours = state_folder.LOCK, *state_folder.SCHEMA_VERSIONS
    if not any((folder / name).is_file() for name in ours):
        raise InputError.at(folder, None, "is no state folder; name the one given to `run --state`")
    if target.exists():
        raise InputError.at(target, None, "exists already; give the backup a new name")
    files = sorted(path for path in folder.iterdir() if path.is_file() and _is_state(path.name))
    manifest = {
        "format": FORMAT,
        "version": running_version(),
        "made": datetime.now(UTC).isoformat(timespec="seconds"),
        "used": state_folder.was_used(folder),
    }
    try:
        with TemporaryDirectory(dir=target.parent, prefix=".backup-") as scratch:
            draft = Path(scratch, ".zip")
            draft.touch(0o600)  # It holds accounts, and holders' details.
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr(MANIFEST, json.dumps(manifest))
                for path in files:
                    copy = _snapshot(path, Path(scratch)) if path.suffix == ".db" else path
                    archive.write(copy, path.name)
            _sync(draft)
            draft.replace(target)
    except OSError as error:
        raise InputError.at(target, None, f"cannot be written: {error.strerror}") from None
    return [path.name for path in files]


def restore(source: Path, folder: Path, replace: bool) -> tuple[str, Path | None]:
    """Returns when the backup was made, and where the state that it replaced now lies."""
    with state_folder.held(folder), TemporaryDirectory(dir=folder, prefix=".restore-") as scratch:
        if _files_in(folder) and not replace:
            raise InputError.at(folder, None, "holds state already; add --replace to set it aside")
        made, used = _unpack(source, Path(scratch))
        if used_here := state_folder.was_used(folder):
            _keep_latches(folder / state_folder.LATCHES, Path(scratch, state_folder.LATCHES), used)
            _keep_counts(folder / state_folder.COUNTERS, Path(scratch, state_folder.COUNTERS))
            _keep_alarms(folder / state_folder.ALARMS, Path(scratch, state_folder.ALARMS))
        present = _files_in(folder)  # Reading a store can make or remove its side files.
        if used or used_here:
            # If we die from here on, the missing latch store counts as damage: it comes back last.
            state_folder.mark_used(folder)
        aside = folder / f"replaced-{datetime.now(UTC):%Y%m%dT%H%M%S%f}" if present else None
        if aside:
            aside.mkdir(0o700)
            for path in present:
                path.replace(aside / path.name)
        for path in sorted(Path(scratch).iterdir(), key=lambda p: p.name == state_folder.LATCHES):
            _sync(path)
            path.replace(folder / path.name)
        _hand_to_owner(folder)
    return made, aside


def _files_in(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if path.is_file() and path.name != state_folder.LOCK]


def _is_state(name: str) -> bool:
    return bool(_KEPT.fullmatch(name)) and not _PASSING.fullmatch(name) and name != MANIFEST


def _snapshot(path: Path, scratch: Path) -> Path:
    copy = scratch / path.name
    try:
        with (
            closing(database.connect(path, read_only=True)) as live,
            closing(sqlite3.connect(copy)) as still,
        ):
            live.backup(still)
    except sqlite3.Error as error:
        raise InputError.at(path, None, f"cannot be copied: {error}") from None
    return copy


def _unpack(source: Path, scratch: Path) -> tuple[str, bool]:
    """Returns when the backup was made, and whether a gateway had run on its folder by then."""
    try:
        with zipfile.ZipFile(source) as archive:
            with archive.open(MANIFEST) as file:
                manifest = json.loads(file.read(4096))
            if manifest["format"] > FORMAT:
                raise InputError.at(source, None, "was made by a newer release; upgrade Fumikiri")
            members = [member for member in archive.infolist() if member.filename != MANIFEST]
            if sum(m.file_size for m in members) > min(MOST_BYTES, shutil.disk_usage(scratch).free):
                raise InputError.at(source, None, "is larger than the free space, or than 64 GB")
            for member in members:
                if not _is_state(member.filename):
                    raise ValueError(f"{member.filename!r} does not belong in it")
                Path(archive.extract(member, scratch)).chmod(0o600)
            return str(manifest["made"]), manifest.get("used") is not False
    except OSError as error:
        raise InputError.at(source, None, f"cannot be restored: {error.strerror}") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError) as error:
        raise InputError.at(source, None, f"is damaged, or is not a backup: {error}") from None


def _keep_latches(current: Path, restored: Path, used: bool) -> None:
    """An emergency latched since the backup must not be undone by restoring it."""
    try:
        older = latch_store.read_layers(restored) if used else []
        both = [*older, *latch_store.read_layers(current)]
    except (sqlite3.Error, ValueError):
        database.remove(restored)  # With no store, everything counts as latched.
    else:
        # A key means something only in the site that wrote it, so each site's are kept apart.
        by_site: dict[str | None, latch_store.Layer] = {}
        for layer in both:
            site = layer.footing.site_hash if layer.footing else None
            before = by_site.pop(site, layer)
            by_site[site] = latch_store.Layer(before.latches | layer.latches, layer.footing)
        latch_store.write_layers(restored, list(by_site.values()))


def _keep_counts(current: Path, restored: Path) -> None:
    """Nor must a counter be wound back."""
    counts = counter_store.Counts()
    for path in (restored, current):
        with suppress(sqlite3.Error, ValueError):
            counts = counts.merged(counter_store.STORE.read(path))
    if counts.counters:
        counter_store.STORE.write(restored, counts)


def _keep_alarms(current: Path, restored: Path) -> None:
    """Nor must an alarm that nobody has seen be lost. What the folder knows of one is the newer."""
    with suppress(sqlite3.Error, ValueError):
        if (newer := alarm_store.STORE.read(current)).alarms:
            older = alarm_store.STORE.read(restored)
            alarm_store.STORE.write(restored, older.merged(newer))


def _hand_to_owner(folder: Path) -> None:
    """Restored by root, the files must still be the gateway's own."""
    if os.geteuid() == 0:
        owner = folder.stat()
        for path in folder.iterdir():
            os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)


def _sync(path: Path) -> None:
    with path.open("rb") as file:
        os.fsync(file.fileno())
