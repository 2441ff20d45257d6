"""The store of holders and terminals. It holds no position, and secrets only as hashes.

The command line and the services process may both have it open. A change leaves its journal entry
here in the same transaction, so none is lost while control is down.
"""

import hashlib
import json
import secrets
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from pydantic import TypeAdapter

from gateway.control import database
from gateway.control.protocol import Note
from gateway.emergency.notification import Notification, Outcome
from specs.errors import InputError
from specs.site import Site

FILE = "terminals.db"
VERSION = 1
MOST_TERMINALS = 20_000
MOST_DETAIL_CHARACTERS = 200
MOST_WAITING_NOTES = 50_000
MOST_ANSWERS = 32
"""How many of a terminal's notifications keep their answers, and as many refusals again."""

_SCHEMA = """
CREATE TABLE holders (id TEXT PRIMARY KEY, name TEXT NOT NULL, contact TEXT NOT NULL);
CREATE TABLE terminals (
    id TEXT PRIMARY KEY, holder TEXT REFERENCES holders ON DELETE SET NULL,
    crossings TEXT NOT NULL, expires_utc_s REAL NOT NULL, revoked INTEGER NOT NULL DEFAULT 0,
    releases INTEGER NOT NULL DEFAULT 0, key_hash TEXT UNIQUE,
    link_hash TEXT NOT NULL UNIQUE, link_expires_utc_s REAL NOT NULL
);
CREATE TABLE progress (terminal TEXT PRIMARY KEY REFERENCES terminals, json TEXT NOT NULL);
CREATE TABLE notes (
    id INTEGER PRIMARY KEY AUTOINCREMENT, subject TEXT, value TEXT, detail TEXT, who TEXT,
    made TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP
);
"""
_REGISTRATIONS = """
SELECT id, holder, crossings, expires_utc_s, revoked, releases, key_hash, link_hash,
    link_expires_utc_s FROM terminals
"""
# No 0, 1, i, l or o: ids are read out over the telephone.
_ID_LETTERS = "23456789abcdefghjkmnpqrstuvwxyz"

Standing = Literal["link-unused", "link-expired", "enrolled", "expired", "revoked"]


class RefusedError(Exception):
    """Its text says why."""


class UnknownError(RefusedError):
    """No such holder, terminal or link."""


class DamagedError(InputError):
    """The file is there, but is not a registry that can be read."""


@dataclass(frozen=True)
class Holder:
    id: str
    name: str
    contact: str


@dataclass(frozen=True)
class Registration:
    id: str
    holder: str | None
    """None once the holder's details are erased."""
    crossings: tuple[str, ...]
    expires_utc_s: float
    revoked: bool = False
    releases: int = 0
    """Counts an admin's releases, so that each acts once, whenever it is noticed."""
    key_hash: str | None = None
    """None until a phone has enrolled."""
    link_hash: str = ""
    link_expires_utc_s: float = 0.0

    def standing(self, now_utc_s: float) -> Standing:
        if self.revoked:
            return "revoked"
        if now_utc_s >= self.expires_utc_s:
            return "expired"
        if self.key_hash:
            return "enrolled"
        return "link-expired" if now_utc_s >= self.link_expires_utc_s else "link-unused"


@dataclass(frozen=True)
class Progress:
    """What a terminal's machine must be given after a restart."""

    latches: dict[str, str] = field(default_factory=dict)
    locked_until_utc_s: float | None = None
    releases: int = 0
    answers: tuple[Notification, ...] = ()

    @property
    def last_taken(self) -> Notification | None:
        return next((a for a in reversed(self.answers) if a.outcome is not Outcome.REFUSED), None)


_PROGRESS = TypeAdapter(Progress)


def digest(secret: str) -> str:
    """Keys and links are long and random, so a fast hash gives nothing away."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def subject_of(terminal: str) -> str:
    """Its name in the journal."""
    return f"terminal/{terminal}"


def actor_of(terminal: str) -> str:
    """Who the journal says has acted."""
    return f"terminal:{terminal}"


def served_crossings(site: Site) -> tuple[str, ...]:
    return tuple(name for name, c in site.crossings.items() if c.position and c.obstruction)


class Registry:
    """Every call may wait for the disk. One thread at a time may use it."""

    def __init__(self, folder: Path) -> None:
        path = folder / FILE
        try:
            if not path.exists():
                folder.mkdir(mode=0o750, parents=True, exist_ok=True)
                database.create(path, VERSION, lambda store: store.executescript(_SCHEMA))
                path.chmod(0o600)
            self._store = database.connect(path)
        except (OSError, sqlite3.Error) as error:
            raise InputError.at(path, None, f"cannot be opened: {error}") from None
        try:
            database.require_version(self._store, path, VERSION)
            for pragma in ("foreign_keys = ON", "secure_delete = ON", "synchronous = FULL"):
                self._store.execute(f"PRAGMA {pragma}")
            self.holders(), self.registrations(), self.progress()
        except (sqlite3.Error, ValueError, InputError) as error:
            self._store.close()
            if isinstance(error, InputError):
                raise
            damaged = isinstance(error, ValueError) or database.is_damage(error)
            kind = DamagedError if damaged else InputError
            raise kind.at(path, None, f"cannot be read: {str(error)[:200]}") from None

    def close(self) -> None:
        self._store.close()

    def outside_changes(self) -> int:
        """Differs after another process has written."""
        return int(self._store.execute("PRAGMA data_version").fetchone()[0])

    def holders(self) -> dict[str, Holder]:
        rows = self._store.execute("SELECT id, name, contact FROM holders ORDER BY rowid")
        return {row[0]: Holder(*row) for row in rows}

    def registrations(self) -> list[Registration]:
        return [
            _registration(row) for row in self._store.execute(f"{_REGISTRATIONS} ORDER BY rowid")
        ]

    def registration(self, terminal: str) -> Registration:
        row = self._store.execute(f"{_REGISTRATIONS} WHERE id = ?", (terminal,)).fetchone()
        if row is None:
            raise UnknownError(f"there is no terminal '{terminal[:40]}'")
        return _registration(row)

    def progress(self) -> dict[str, Progress]:
        rows = self._store.execute("SELECT terminal, json FROM progress")
        return {terminal: _PROGRESS.validate_json(text) for terminal, text in rows}

    def register(self, name: str, contact: str, who: str) -> Holder:
        name, contact = name.strip(), contact.strip()
        if not name:
            raise RefusedError("a holder needs a name")
        if max(len(name), len(contact)) > MOST_DETAIL_CHARACTERS:
            raise RefusedError(f"a name or contact has {MOST_DETAIL_CHARACTERS} characters at most")
        if any(
            c < " " or "\x7f" <= c < "\xa0" or "\ud800" <= c <= "\udfff" for c in name + contact
        ):
            raise RefusedError("a name or contact is one line of text, with no control characters")
        holder = Holder(self._new_id("holders", "h"), name, contact)
        with self._change(f"holder/{holder.id}", "registered", "", who):
            self._store.execute("INSERT INTO holders VALUES (?, ?, ?)", (holder.id, name, contact))
        return holder

    def erase(self, holder: str, who: str) -> None:
        """The holder's terminals go on working, under their ids alone."""
        with self._change(f"holder/{holder}", "erased", "", who):
            if not self._store.execute("DELETE FROM holders WHERE id = ?", (holder,)).rowcount:
                raise UnknownError(f"there is no holder '{holder[:40]}'")
        # Until then the write-ahead log still holds the old pages.
        self._store.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def issue(
        self, holder: str, site: Site, now_utc_s: float, who: str
    ) -> tuple[Registration, str]:
        """Returns the terminal, and the code of its one-time link."""
        if not self._store.execute("SELECT 1 FROM holders WHERE id = ?", (holder,)).fetchone():
            raise UnknownError(f"there is no holder '{holder[:40]}'")
        terminal, code = self._new_id("terminals", "t"), secrets.token_urlsafe(24)
        with self._change(subject_of(terminal), "issued", f"to holder {holder}", who):
            self._store.execute(
                "INSERT INTO terminals (id, holder, crossings, expires_utc_s, link_hash,"
                " link_expires_utc_s) VALUES (?, ?, ?, ?, ?, ?)",
                (
                    *(terminal, holder, *_terms(site, now_utc_s)),
                    *(digest(code), now_utc_s + site.terminals.link_valid_s),
                ),
            )
        return self.registration(terminal), code

    def enrol(self, code: str, key: str, now_utc_s: float) -> Registration:
        """The phone makes its own key, so it can ask again if the answer is lost."""
        row = self._store.execute(
            f"{_REGISTRATIONS} WHERE link_hash = ?", (digest(code),)
        ).fetchone()
        if row is None:
            raise UnknownError("this link is not known here")
        found = _registration(row)
        if found.key_hash == digest(key):
            return found
        if found.key_hash or found.revoked or now_utc_s >= found.link_expires_utc_s:
            raise RefusedError("this link has been used, or has run out; ask for a new one")
        with self._change(subject_of(found.id), "enrolled", "", actor_of(found.id)):
            change = "UPDATE OR IGNORE terminals SET key_hash = ? WHERE id = ?"
            if not self._store.execute(change, (digest(key), found.id)).rowcount:
                raise RefusedError("make a new random key for each terminal")
        return self.registration(found.id)

    def renew(self, terminal: str, site: Site, now_utc_s: float, who: str) -> Registration:
        if self.registration(terminal).revoked:
            raise RefusedError(f"{terminal} is revoked, which is final; issue a new terminal")
        terms = _terms(site, now_utc_s)
        return self._amend(terminal, "renewed", who, "crossings = ?, expires_utc_s = ?", terms)

    def revoke(self, terminal: str, who: str) -> Registration:
        return self._amend(terminal, "revoked", who, "revoked = 1")

    def release(self, terminal: str, who: str) -> Registration:
        return self._amend(terminal, "released", who, "releases = releases + 1")

    def keep(self, progress: Mapping[str, Progress], notes: Iterable[Note] = ()) -> None:
        with self._store:
            rows = ((terminal, _PROGRESS.dump_json(p).decode()) for terminal, p in progress.items())
            self._store.executemany("REPLACE INTO progress VALUES (?, ?)", rows)
            for note in notes:
                self._add_note(note)

    def waiting_notes(self, most: int) -> dict[int, Note]:
        """The journal stamps an entry as it arrives, so one that has waited says its own time."""
        rows = self._store.execute(
            "SELECT id, subject, value, iif(made < datetime('now', '-5 seconds'),"
            " trim(detail || ' (at ' || made || ' UTC)'), detail), who"
            " FROM notes ORDER BY id LIMIT ?",
            (most,),
        )
        return {row[0]: Note(*row[1:]) for row in rows}

    def forget_notes(self, through_id: int) -> None:
        with self._store:
            self._store.execute("DELETE FROM notes WHERE id <= ?", (through_id,))

    def _amend(
        self, terminal: str, what: str, who: str, change: str, values: Sequence[object] = ()
    ) -> Registration:
        self.registration(terminal)
        with self._change(subject_of(terminal), what, "", who):
            self._store.execute(f"UPDATE terminals SET {change} WHERE id = ?", (*values, terminal))
        return self.registration(terminal)

    @contextmanager
    def _change(self, subject: str, value: str, detail: str, who: str) -> Iterator[None]:
        with self._store:
            yield
            self._add_note(Note(subject, value, detail, who))

    def _add_note(self, note: Note) -> None:
        row = (note.subject, note.value, note.detail, note.who)
        insert = "INSERT INTO notes (subject, value, detail, who) VALUES (?, ?, ?, ?)"
        latest = self._store.execute(insert, row).lastrowid
        self._store.execute("DELETE FROM notes WHERE id <= ? - ?", (latest, MOST_WAITING_NOTES))

    def _new_id(self, table: str, prefix: str) -> str:
        if self._store.execute(f"SELECT count(*) FROM {table}").fetchone()[0] >= MOST_TERMINALS:
            raise RefusedError(f"one gateway takes {MOST_TERMINALS} {table} at most")
        while True:
            new = f"{prefix}-{''.join(secrets.choice(_ID_LETTERS) for _ in range(6))}"
            if not self._store.execute(f"SELECT 1 FROM {table} WHERE id = ?", (new,)).fetchone():
                return new


def _terms(site: Site, now_utc_s: float) -> tuple[str, float]:
    if not (crossings := served_crossings(site)):
        raise RefusedError(
            "no crossing of this site can take a terminal; one needs a `position` and `obstruction`"
        )
    return json.dumps(crossings), now_utc_s + site.terminals.valid_for_s


def _registration(row: sqlite3.Row) -> Registration:
    terminal, holder, crossings, expires_utc_s, revoked, *rest = row
    names = tuple(json.loads(crossings))
    return Registration(terminal, holder, names, expires_utc_s, bool(revoked), *rest)
