"""Searching the journal by the names that people use."""

import asyncio
import csv
import json
import threading
from unittest.mock import patch

import httpx
import pytest
from fastapi import FastAPI, HTTPException

from gateway.base.accounts.access import Viewer
from gateway.base.accounts.roles import Caller, Role
from gateway.base.http.slow_reads import SlowReads
from gateway.control.journal import reader
from gateway.control.journal.entries import Entry, Kind, Stamp
from gateway.control.journal.latest import Latest
from gateway.control.journal.places import Places
from gateway.control.journal.reader import Filter, opened, read_journal
from gateway.control.journal.writer import DEFAULT_LIMIT_BYTES, Journal
from gateway.services.journal.api import journal_api
from specs.site_file import parse_site
from tests.support.processes import fumikiri, scene
from tests.support.services.journals import NAMED_TERMINUS, execute

CROSSING = [
    Entry(Kind.COMMAND, "mill-lane", "close", "", "user:a"),
    Entry(Kind.TRANSITION, "crossing/mill-lane", "open -> warning"),
    Entry(Kind.TRANSITION, "recovery/mill-lane/road", "waiting -> done"),
    Entry(Kind.OUTPUT, "an-old-panel.do9", "0", "mill-lane.silence"),
    Entry(Kind.INPUT, "hut.di9", "0", "mill-lane.a-wire-since-removed"),
    Entry(Kind.INPUT, "hut.di2", "0", "road"),
    Entry(Kind.ALARM, "mill-lane/override", "raised", "the road is held closed"),
    Entry(Kind.WARNING_TIME, "mill-lane", "21.0"),
    Entry(Kind.ACTION, "terminal/t-1", "notification completed", "at mill-lane; id 1"),
]
STATION = [
    Entry(Kind.COMMAND, "station/elm", "local"),
    Entry(Kind.TRANSITION, "route/E1-E3", "free -> calling"),
    Entry(Kind.TRANSITION, "block/signal/E1", "free -> blocked"),
    Entry(Kind.OUTPUT, "hut.do3", "1", "E1.proceed"),
    Entry(Kind.ALARM, "points/2/failed", "raised"),
    Entry(Kind.ACTION, "train/1A01", "(none) -> platform", "", "describer"),
]
OTHERS = [
    Entry(Kind.ACTION, "account/mill-lane", "added"),
    Entry(Kind.ACTION, "party/1", "started work", "Équipe [Übel]*"),
    Entry(Kind.TRANSITION, "section/line", "clear -> occupied"),
]


def write(folder, entries):
    journal = Journal(folder, print, DEFAULT_LIMIT_BYTES)
    journal.start()
    journal.add(Stamp(0, 0, 0), entries)
    journal.close()


@pytest.fixture
def state(tmp_path):
    write(tmp_path, [*CROSSING, *STATION, *OTHERS])
    return tmp_path


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        *((text, CROSSING) for text in ("Mühlenstraße", "MÜHLENSTRASSE", "mu\u0308hlen", "切")),
        *((text, STATION) for text in ("évreux  TOWN", "Town")),
        ("own", []),
        ("éQUIPE [üBEL]*", OTHERS[1:2]),
        ("é*", []),
        ("1a01", STATION[-1:]),
    ],
)
def test_a_name_finds_what_is_about_it_and_no_more(state, monkeypatch, text, wanted):
    monkeypatch.setattr(reader, "_WINDOW_ROWS", 4)
    asked = Filter(text=text, about=Places(parse_site(NAMED_TERMINUS)).called(text))
    assert [record.entry for record in read_journal(state, asked, page_rows=3)] == wanted
    assert [one.entry for one in read_journal(state, asked, newest_first=True)] == wanted[::-1]


def test_the_command_knows_the_names_from_a_site_file(state):
    (site := state / "site.yaml").write_text(NAMED_TERMINUS)

    def printed(*more):
        asked = ("--state", state, "--site", site, "--search", "ÉVREUX", "--last", "1")
        return fumikiri("journal", *asked, *more).stdout

    assert printed().endswith("train/1A01 (none) -> platform by describer [Évreux Town]\n")
    assert json.loads(printed("--json"))[0]["names"] == ["Évreux Town"]
    assert next(csv.DictReader(printed("--format", "csv").splitlines()))["names"] == "Évreux Town"


def test_the_latest_follow_new_entries_pruning_and_a_new_journal(state):
    latest = Latest(Kind.ALARM, 2, "raised")

    def subjects():
        with opened(state) as store:
            return [record.entry.subject for record in latest.read(store)]

    assert subjects() == ["points/2/failed", "mill-lane/override"]
    write(state, [Entry(Kind.ALARM, "a/b", "raised"), Entry(Kind.ALARM, "a/b", "cleared")])
    assert subjects() == ["a/b", "points/2/failed"]
    execute(state, "DELETE FROM entries WHERE id < 16")
    assert subjects() == ["a/b"]
    (state / "journal.db").unlink()
    write(state, [Entry(Kind.ALARM, "c/d", "raised"), *OTHERS * 9])
    assert subjects() == ["c/d"]


@scene
async def test_a_third_slow_read_of_one_caller_is_refused_at_once():
    reads, done = SlowReads(), threading.Event()
    waiting = [asyncio.create_task(reads.read("a", "journal", done.wait)) for _ in range(2)]
    await asyncio.sleep(0)
    try:
        with pytest.raises(HTTPException, match="429: 2 of your searches or replays"):
            await reads.read("a", "replay", int)
        assert await reads.read("b", "replay", int) == 0
    finally:
        done.set()
    await asyncio.gather(*waiting)
    with pytest.raises(ZeroDivisionError):
        await reads.read("a", "journal", lambda: 1 / 0)
    assert await asyncio.gather(*(reads.read("a", "journal", int) for _ in range(2))) == [0, 0]


@scene
async def test_the_warning_times_are_answered_while_searches_are_stuck(state):
    app, done = FastAPI(), threading.Event()
    app.include_router(journal_api(parse_site(NAMED_TERMINUS), state, SlowReads()))
    app.dependency_overrides[Viewer.__metadata__[0].dependency] = lambda: Caller("a", Role.VIEWER)
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost")
    with patch("gateway.services.journal.api.read_journal", lambda *_, **__: done.wait() and []):
        searches = [asyncio.create_task(client.get("/journal")) for _ in range(3)]
        try:
            refused = await next(asyncio.as_completed(searches, timeout=20))
            (warned,) = (await asyncio.wait_for(client.get("/warning-times"), 20)).json()
        finally:
            done.set()
        answers = await asyncio.gather(*searches)
    assert (refused.headers["Retry-After"], warned["seconds"]) == ("1", 21)
    assert sorted(answer.status_code for answer in answers) == [200, 200, 429]
