"""Searching the journal and replaying the panel, in headless Chromium."""

import re
import signal as signals
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from gateway.control.journal.entries import Kind
from tests.support.processes import wait_for
from tests.support.services.journals import NAMED_TERMINUS
from tests.support.services.pages import signed_in, sound
from tests.support.services.served import served

PHONE = {"width": 390, "height": 844}


@pytest.fixture
def elm(tmp_path):
    """Train 1A01 has come in by a route, and the crossing has then been held closed."""
    with served(tmp_path, NAMED_TERMINUS) as box:
        world, client, occupied = box.stage.world, box.client("operator"), []
        contacts, sections = world.contacts, box.stage.site.sections
        world.contacts = lambda: contacts() | {sections[name].clear: False for name in occupied}

        def until(test):
            return wait_for(lambda: test(status := client.get("status").json()) and status)

        until(lambda now: now["sections"]["neck"] == "clear" and not now["interlocking"]["locked"])
        until(lambda now: now["crossings"]["mill-lane"]["road"] == "open")
        occupied.append("line")
        until(lambda now: now["machines"]["section/line"] == "occupied")
        told = {"type": "interpose", "description": "1A01", "to": "line"}
        client.post("describer/messages", json=[told]).raise_for_status()
        client.post("routes/E1-E3/set").raise_for_status()
        until(lambda now: now["interlocking"]["signals"]["E1"] != "red")
        box.journalled("set for a train")
        box.signalled = client.get("status").json()["time"]
        occupied.append("neck")
        until(lambda now: now["sections"]["neck"] == "occupied")
        occupied.remove("line")
        box.journalled("line -> neck")
        client.post("crossings/mill-lane/close").raise_for_status()
        box.journalled("open -> warning", Kind.TRANSITION)
        yield box


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_journal_is_searched_by_display_name_and_by_train_number(browser, elm):
    page = signed_in(browser, elm, "viewer", "/journal")
    rows = page.locator("#entries tr")

    def search(text):
        page.get_by_label("Text").fill(text)
        page.keyboard.press("Enter")
        expect(page.locator("#found")).to_contain_text("entr")

    search("MÜHLENSTRASSE")
    for about_it in (
        "crossing/mill-lane",
        "mill-lane.silence",
        "barriers.up",
        "mill-lane/override",
    ):
        expect(rows.filter(has_text=about_it).first).to_contain_text("Mühlenstraße 踏切")
    expect(rows.filter(has_not_text="Mühlenstraße")).to_have_count(0)
    sound(page)
    search("évreux")
    expect(rows.filter(has_text="route/E1-E3").first).to_contain_text("Évreux Town")

    page.set_viewport_size(PHONE)
    search("1a01")
    expect(rows.filter(has_text="set for a train")).to_contain_text("route/E1-E3")
    assert fits(page)
    sound(page)
    rows.filter(has_text="line -> neck").get_by_role("link").press("Enter")
    expect(page.locator("#trains-then")).to_contain_text("Train 1A01in neck")
    page.go_back()
    expect(page.get_by_label("Text")).to_have_value("1a01")


def test_the_panel_is_replayed_and_cannot_be_taken_for_live(browser, elm):
    page = signed_in(browser, elm)
    page.goto(f"/replay?at={elm.signalled}")
    signal, time = page.locator("#diagram [data-signal=E1]").first, page.locator("#replayed")
    neck, changes = page.locator("#diagram [data-section=neck]").first, []
    page.on("request", lambda request: request.method == "GET" or changes.append(request))
    expect(signal).to_have_attribute("data-state", re.compile("yellow|green"))
    expect(neck).to_have_attribute("data-state", "clear")
    expect(page.locator("#trains-then")).to_contain_text("Train 1A01in line")
    expect(page.locator("#stood")).not_to_contain_text("override")
    expect(page).to_have_title(re.compile(r"^REPLAY \d{4}-"))
    expect(page.locator(".present")).to_have_text("Gateway now:Live")
    assert page.locator("#track :is([role=button], [tabindex], a)").count() == 0
    signal.click(force=True)
    sound(page)

    page.get_by_role("button", name="Play").press("Enter")
    expect(page.locator("#stood")).to_contain_text("mill-lane override")
    expect(neck).to_have_attribute("data-state", "occupied")
    page.get_by_role("slider").press("Home")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    expect(neck).to_have_attribute("data-state", "unknown")

    page.set_viewport_size(PHONE)
    alarm = page.locator("#alarm-choice option", has_text="mill-lane/override")
    page.locator("#alarm-choice").select_option(alarm.get_attribute("value"))
    page.get_by_role("button", name="Go to the alarm").press("Enter")
    expect(page.locator("#stood")).to_contain_text("mill-lane override")
    page.get_by_role("button", name="Previous change").press("Enter")
    expect(page.locator("#stood")).not_to_contain_text("override")
    page.get_by_role("button", name="Next change").press("Enter")
    expect(page.locator("#stood")).to_contain_text("mill-lane override")
    page.locator("#to-come").scroll_into_view_if_needed()
    expect(time).to_be_in_viewport(ratio=1)
    assert fits(page)
    sound(page)

    (raised,) = (
        a for a in elm.client("viewer").get("status").json()["alarms"] if a["name"] == "override"
    )
    page.goto(f"/replay?at={raised['since']}")
    expect(page.locator("#stood")).to_contain_text("mill-lane override")
    just_before = datetime.fromisoformat(raised["since"]) - timedelta(milliseconds=20)
    page.goto(f"/replay?at={just_before.isoformat()}")
    # The page writes the address once it has settled on a moment.
    expect(page).to_have_url(re.compile(r"\?at=[^&]*%3A[^&]*Z$"))
    expect(page.locator("#to-come")).to_contain_text("mill-lane/override")
    expect(page.locator("#stood")).not_to_contain_text("override")
    for at, why in (("2001-01-01T09:00:00+09:00", "go back this far"), ("noon", "cannot be shown")):
        page.goto(f"/replay?at={at}")
        expect(page.locator("#notices")).to_contain_text(why)
        assert page.locator("#diagram [data-section]:not([data-state=unknown])").count() == 0
    assert changes == []


def test_a_page_keeps_one_slow_read_in_flight_and_drops_those_that_are_stale(browser, box):
    page, held = signed_in(browser, box, "viewer", "/journal"), []
    expect(page.locator("#found")).to_contain_text("entries")
    page.route("**/api/v1/journal?*", lambda route: held.append(route))
    for text in ("first", "second", "third", "hut.do0"):
        page.get_by_label("Text").fill(text)
        page.keyboard.press("Enter")
    wait_for(lambda: page.title() and held)
    held[0].continue_()
    wait_for(lambda: page.title() and held[1:])
    held[1].fulfill(status=429, json={"detail": "busy"})
    wait_for(lambda: page.title() and held[2:])
    held[2].continue_()
    expect(page.locator("#entries tr").first).to_contain_text("hut.do0")
    assert [re.search("search=([^&]+)", one.request.url)[1] for one in held] == [
        "first",
        "hut.do0",
        "hut.do0",
    ]


def test_a_crossing_is_replayed_over_a_kill_and_bad_requests_are_refused(browser, box):
    client = box.client("viewer")
    wait_for(lambda: client.get("replay").json()["picture"]["crossings"]["lane"]["pbr"] == "up")
    box.process.kill()
    box.process.wait()
    dead = datetime.now(UTC).isoformat()
    box.start()
    page = signed_in(browser, box, "viewer", "/replay")
    page.goto(f"/replay?at={dead}")
    expect(page.locator("#notices")).to_contain_text("no record of a stop")
    expect(page.locator("#stood")).to_have_text("Unknown.")
    assert page.locator("#diagram [data-state]:not([data-state=unknown])").count() == 0
    sound(page)
    page.get_by_role("button", name="Previous change").click()
    expect(page.locator("#diagram [data-shows=pbr]")).to_have_attribute("data-state", "up")
    wrong = ("entry=-1", "at=2026-01-01T00:00:00", "at=9999-12-31T23:59:59Z", f"entry={2**63}")
    assert {client.get(f"replay?{query}").status_code for query in wrong} == {422}
    assert client.get("replay?entry=999999").status_code == 404
    assert box.client().get("replay").status_code == 401


def test_the_time_in_which_control_was_frozen_is_unknown(browser, box):
    client = box.client("viewer")
    wait_for(lambda: client.get("status").json()["sections"]["island"] == "clear")
    box.process.send_signal(signals.SIGSTOP)
    try:
        wait_for(lambda: client.get("status").json()["control"] != "ok")
        frozen = client.get("status").json()["time"]
        wait_for(lambda: datetime.now(UTC) - datetime.fromisoformat(frozen) > timedelta(seconds=1))
    finally:
        box.process.send_signal(signals.SIGCONT)
    box.journalled("stalled")
    page = signed_in(browser, box, "viewer", "/replay")
    page.goto(f"/replay?at={frozen}")
    expect(page.locator("#notices")).to_contain_text("The gateway was frozen")
    assert page.locator("#diagram [data-state]:not([data-state=unknown])").count() == 0
    page.get_by_role("button", name="Previous change").click()
    expect(page.locator("#diagram [data-section]:not([data-state=unknown])").first).to_be_attached()
