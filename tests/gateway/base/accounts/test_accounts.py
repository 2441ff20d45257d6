"""The store of accounts, and its commands."""

import json
import sqlite3
from contextlib import closing

import pytest

from gateway.base.accounts import passwords
from gateway.base.accounts.roles import Caller, Role
from gateway.base.accounts.store import Accounts
from gateway.base.errors import RefusedError
from tests.support.processes import fumikiri

HOUR_S = 3600


@pytest.fixture
def accounts(tmp_path):
    with closing(Accounts(tmp_path)) as store:
        yield store


def test_the_command_line_makes_accounts_and_tokens_in_a_fresh_folder(tmp_path):
    state = ("--state", tmp_path / "state")
    add = ("account", "add", "日勤", "--role", "admin", *state)
    short = fumikiri(*add, input="short\n")
    assert (short.returncode, "10 to 256 characters" in short.stderr) == (2, True)
    assert fumikiri(*add, input="ｌｏｎｇ enough now\r\n").returncode == 0
    assert "exists already" in fumikiri(*add, input="long enough now\n").stderr
    token = fumikiri("token", "add", "logger", "--role", "viewer", *state).stdout.strip()
    listed = json.loads(fumikiri("account", "list", "--json", *state).stdout)
    assert listed == [{"name": "日勤", "role": "admin"}]
    with closing(Accounts(tmp_path / "state")) as store:
        assert passwords.matches("long enough now", store.password_hash("日勤"))
        assert store.by_token(token) == Caller("logger", Role.VIEWER, is_token=True)
        fumikiri("token", "revoke", "logger", *state, check=True)
        assert store.by_token(token) is None
        assert [note.who[:6] for note in store.waiting_notes(9).values()] == ["shell:"] * 3


def test_a_session_lasts_while_it_is_used_and_no_longer(accounts):
    accounts.add("a", Role.VIEWER, "hash", "test")
    secret = accounts.sign_in("a", "hash", 0, "here")
    alive = [bool(accounts.by_session(secret, hours * HOUR_S)) for hours in (11, 22, 35)]
    assert alive == [True, True, False]


def test_a_password_changed_during_the_check_does_not_sign_in(accounts):
    accounts.add("a", Role.VIEWER, "new", "test")
    with pytest.raises(RefusedError):
        accounts.sign_in("a", "old", 0, "here")


@pytest.mark.parametrize("name", ["", "two words", "a/b", "<script>", "a\n", "x" * 65, "-a"])
def test_a_name_that_could_mislead_in_the_journal_is_refused(accounts, name):
    with pytest.raises(RefusedError, match="a name is"):
        accounts.add_token(name, Role.VIEWER, "test")


def test_a_store_from_a_newer_release_is_refused_untouched(tmp_path, accounts):
    with closing(sqlite3.connect(tmp_path / Accounts.FILE)) as store:
        store.execute("PRAGMA user_version = 99")
    result = fumikiri("account", "list", "--state", tmp_path)
    assert (result.returncode, "newer release" in result.stderr) == (2, True)
