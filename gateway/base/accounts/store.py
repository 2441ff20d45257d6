"""The store of accounts, their sessions, and tokens. It holds secrets only as hashes."""

import re
import secrets
import sqlite3
from contextlib import suppress

from gateway.base.accounts.roles import Caller, Role
from gateway.base.errors import RefusedError, UnknownError
from gateway.base.store import Store, digest

MOST_ACCOUNTS = 2000
MOST_SESSIONS_EACH = 50
SESSION_S = 12 * 3600.0
"""A session ends after half to all of this with no page open."""
TOKEN_PREFIX = "fumikiri_"
DEMO_ACCOUNT = "demo"

_NAME = re.compile(r"\w[\w.@-]{0,63}")


class Accounts(Store):
    FILE = "accounts.db"
    SCHEMA = """
    CREATE TABLE accounts (
        name TEXT PRIMARY KEY COLLATE NOCASE, role TEXT NOT NULL, password_hash TEXT NOT NULL
    );
    CREATE TABLE sessions (
        hash TEXT PRIMARY KEY, account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
        expires_utc_s REAL NOT NULL
    );
    CREATE TABLE tokens (
        name TEXT PRIMARY KEY COLLATE NOCASE, role TEXT NOT NULL, hash TEXT NOT NULL UNIQUE
    );
    """
    IF_LOST = "every account and token must be made again"

    def accounts(self) -> list[Caller]:
        rows = self._store.execute("SELECT name, role FROM accounts ORDER BY name")
        return [Caller(name, Role(role)) for name, role in rows]

    def tokens(self) -> list[Caller]:
        rows = self._store.execute("SELECT name, role FROM tokens ORDER BY name")
        return [Caller(name, Role(role), is_token=True) for name, role in rows]

    def add(self, name: str, role: Role, password_hash: str, who: str) -> None:
        self._insert("account", name, role, password_hash, who)

    def set_role(self, name: str, role: Role, who: str) -> None:
        with self._change(f"account/{name}", "role changed", f"to {role}", who):
            self._touch("account", "UPDATE accounts SET role = ? WHERE name = ?", role, name)

    def set_password(self, name: str, password_hash: str, who: str, keep: str = "") -> None:
        """Ends the account's sessions, but for the one whose secret is `keep`."""
        with self._change(f"account/{name}", "password changed", "", who):
            change = "UPDATE accounts SET password_hash = ? WHERE name = ?"
            self._touch("account", change, password_hash, name)
            others = "DELETE FROM sessions WHERE account = ? COLLATE NOCASE AND hash != ?"
            self._store.execute(others, (name, digest(keep)))

    def remove(self, name: str, who: str) -> None:
        with self._change(f"account/{name}", "removed", "", who):
            self._touch("account", "DELETE FROM accounts WHERE name = ?", name)

    def add_token(self, name: str, role: Role, who: str) -> str:
        secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
        self._insert("token", name, role, digest(secret), who)
        return secret

    def revoke_token(self, name: str, who: str) -> None:
        with self._change(f"token/{name}", "revoked", "", who):
            self._touch("token", "DELETE FROM tokens WHERE name = ?", name)

    def password_hash(self, name: str) -> str | None:
        query = "SELECT password_hash FROM accounts WHERE name = ?"
        row = self._store.execute(query, (name,)).fetchone()
        return row[0] if row else None

    def sign_in(self, name: str, password_hash: str, now_utc_s: float, address: str) -> str:
        """Returns the session's secret, unless the password has changed since it was checked."""
        query = "SELECT name FROM accounts WHERE name = ? AND password_hash = ?"
        if not (row := self._store.execute(query, (name, password_hash)).fetchone()):
            raise RefusedError("the account has just been changed; sign in again")
        name, secret = row[0], secrets.token_urlsafe(32)
        with self._change(f"account/{name}", "signed in", f"from {address}", f"user:{name}"):
            self._store.execute(
                "DELETE FROM sessions WHERE expires_utc_s <= ? OR hash IN (SELECT hash FROM"
                " sessions WHERE account = ? ORDER BY expires_utc_s DESC LIMIT -1 OFFSET ?)",
                (now_utc_s, name, MOST_SESSIONS_EACH - 1),
            )
            session = (digest(secret), name, now_utc_s + SESSION_S)
            self._store.execute("INSERT INTO sessions VALUES (?, ?, ?)", session)
        return secret

    def sign_out(self, secret: str, caller: Caller) -> None:
        with self._change(f"account/{caller.name}", "signed out", "", caller.who):
            self._store.execute("DELETE FROM sessions WHERE hash = ?", (digest(secret),))

    def by_token(self, secret: str) -> Caller | None:
        query = "SELECT name, role FROM tokens WHERE hash = ?"
        row = self._store.execute(query, (digest(secret),)).fetchone()
        return Caller(row[0], Role(row[1]), is_token=True) if row else None

    def by_session(self, secret: str, now_utc_s: float) -> Caller | None:
        row = self._store.execute(
            "SELECT name, role, expires_utc_s FROM sessions JOIN accounts ON name = account"
            " WHERE hash = ? AND expires_utc_s > ?",
            (digest(secret), now_utc_s),
        ).fetchone()
        if row is None:
            return None
        if row[2] - now_utc_s < SESSION_S / 2:
            # A full disk must not lock an operator out.
            with suppress(sqlite3.OperationalError), self._store:
                longer = "UPDATE sessions SET expires_utc_s = ? WHERE hash = ?"
                self._store.execute(longer, (now_utc_s + SESSION_S, digest(secret)))
        return Caller(row[0], Role(row[1]))

    def _read_through(self) -> None:
        self.accounts(), self.tokens(), self.by_session("", 0)

    def _insert(self, kind: str, name: str, role: Role, secret_hash: str, who: str) -> None:
        if not _NAME.fullmatch(name):
            raise RefusedError("a name is up to 64 letters, digits and . @ _ -, with no spaces")
        self._require_room(f"{kind}s", MOST_ACCOUNTS)
        with self._change(f"{kind}/{name}", "added", f"as {role}", who):
            insert = f"INSERT OR IGNORE INTO {kind}s VALUES (?, ?, ?)"
            if not self._store.execute(insert, (name, role, secret_hash)).rowcount:
                raise RefusedError(f"the {kind} '{name}' exists already")

    def _touch(self, kind: str, statement: str, *values: str) -> None:
        """The last value is the name."""
        if not (_NAME.fullmatch(values[-1]) and self._store.execute(statement, values).rowcount):
            raise UnknownError(f"there is no {kind} {values[-1][:64]!r}")
