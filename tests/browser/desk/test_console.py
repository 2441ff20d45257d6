"""The desk pages in headless Chromium, against a running gateway."""

import re
import signal

import pytest
from playwright.sync_api import expect

from gateway.control.journal.entries import Kind
from tests.support.box import entries
from tests.support.services.demo import demo_in
from tests.support.services.pages import WATCH_FOR_LOSS, Phone, confirm, signed_in, sound
from tests.support.services.served import NASTY, PASSWORD

DESK = (
    "/",
    "/console",
    "/alarms",
    "/plan",
    "/machines",
    "/journal",
    "/replay",
    "/terminals",
    "/accounts",
)


def look(section):
    style = "e => ['stroke', 'strokeDasharray', 'strokeWidth'].map(k => getComputedStyle(e)[k])"
    return tuple(section.locator(".rail").first.evaluate(style))


def test_the_console_follows_a_train_and_draws_unknown_unlike_clear_and_occupied(browser, box):
    page = signed_in(browser, box)
    west, looks = page.locator("g.section[data-section=west]"), []
    expect(west).to_have_attribute("data-state", "clear")
    looks.append(look(west))
    page.get_by_role("button", name="Send a train").click()
    expect(page.locator("#warning-times")).to_contain_text(re.compile(r"Lane <script>.*\d\.\d s"))
    box.in_service()

    confirm(page, "Stop trains")
    page.get_by_role("button", name="Add the train").click()
    page.get_by_role("button", name="Acknowledge").first.click()
    expect(page.locator("#alarms")).to_contain_text("Acknowledged by user:operator")
    looks.append(look(page.locator(".legend [data-state=occupied]")))
    sound(page)

    page.get_by_role("button", name="Cut a link").click()
    expect(west).to_have_attribute("data-state", "unknown")
    looks.append(look(west))
    expect(page.locator("dd[data-shows=erpr]")).to_have_text("unknown")
    expect(page.locator("[data-link=hut] .pill")).to_have_text("lost")
    assert len({colour for colour, *_ in looks}) == len({tuple(s) for _, *s in looks}) == 3

    page.get_by_role("button", name="Reset…").click()
    sound(page)
    page.keyboard.press("Enter")  # Cancel has the focus.
    expect(page.get_by_role("dialog")).to_be_hidden()
    confirm(page, "Reset")
    expect(page.locator("#outcome")).to_contain_text(
        re.compile("Reset refused.*button reads released")
    )
    assert len(box.journalled("reset", Kind.COMMAND)) == 1
    sound(page)


def test_an_alarm_moves_nothing_under_the_pointer_at_any_width(browser, box):
    page = signed_in(browser, box, "admin")

    def tops():
        for width in range(700, 1400, 50):
            page.set_viewport_size({"width": width, "height": 800})
            yield page.locator("main").bounding_box()["y"]

    expect(page.locator("#contact")).to_have_text("Live")
    expect(page.locator("#alarm-count")).to_be_hidden()
    before = list(tops())
    box.act("button/lane")
    expect(page.locator("#alarm-count")).to_be_visible()
    assert list(tops()) == before


@pytest.mark.slow
def test_machines_are_lit_and_the_journal_is_searched(browser, box):
    page = signed_in(browser, box, "viewer", "/machines")
    expect(page.locator(".lit")).to_have_class(re.compile("state-open"))
    page.get_by_role("link", name="relay-chain/lane").click()
    expect(page.locator(".lit")).to_have_class(re.compile("state-armed"))
    box.act("button/lane")
    expect(page.locator(".lit")).to_have_class(re.compile("state-signalling"))
    sound(page)

    box.client("operator").post(f"alarms/{NASTY}/acknowledge")
    box.journalled("acknowledge refused")
    page.goto("/journal")
    page.get_by_label("Text").fill("SCRIPT")
    page.get_by_role("button", name="Search").click()
    expect(page.locator("#entries tr")).to_have_count(1)
    expect(page.locator("#entries")).to_contain_text(NASTY)
    sound(page)

    page.goto("/console")
    assert page.locator("[data-command], #instructor").count() == 0
    assert page.goto("/accounts").status == 403
    sound(page)
    page.get_by_role("button", name="Sign out").click()
    expect(page).to_have_url(re.compile("/sign-in"))
    sound(page)


@pytest.mark.slow
def test_an_admin_keeps_accounts_and_tokens_and_a_removed_account_is_shown_out(browser, box):
    admin, other = (
        signed_in(browser, box, "admin", "/accounts"),
        signed_in(browser, box, "dispatcher"),
    )
    form = admin.locator("#add-account")
    form.get_by_label("Name").fill("night-turn")
    form.get_by_label("Password").fill(PASSWORD)
    form.get_by_role("button").click()
    admin.get_by_role("row", name="night-turn").get_by_role("button", name="Change role").click()
    admin.get_by_role("dialog").get_by_label("Role").select_option("operator")
    admin.get_by_role("dialog").get_by_role("button", name="Change role").click()
    expect(admin.get_by_role("row", name="night-turn")).to_contain_text("operator")
    admin.get_by_label("Device").fill("logger")
    admin.get_by_role("button", name="Make token").click()
    token = admin.get_by_label("Token", exact=True).input_value()
    assert box.client(token).get("session").json() == {"name": "logger", "role": "viewer"}
    admin.get_by_role("button", name="Done").click()
    confirm(admin, "Remove")
    expect(other).to_have_url(re.compile("/sign-in"))
    sound(admin)


@pytest.mark.slow
@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP])
def test_every_open_page_says_that_contact_is_lost_and_then_recovers(browser, box, blow):
    first = signed_in(browser, box, "admin")
    pages = [first.context.new_page() for _ in DESK]
    for page, path in zip(pages, DESK, strict=True):
        page.goto(box.url + path)
        expect(page.locator("#contact")).to_have_text("Live")
    first.goto("/sign-in")
    phone = Phone(browser, box).enrol(box.issue()[1])
    phone.shows("searching")
    # The browser reconnects to the waiting socket, so after a kill a poll may merely be slow.
    watched = [*pages, first, phone.page] if blow == signal.SIGSTOP else pages
    for page in watched:
        page.evaluate(WATCH_FOR_LOSS)
    before = entries(box.state, Kind.OUTPUT)
    box.strike_services(blow)
    for page in watched:
        # A replay shows the past, which no loss of contact makes unknown.
        assert page.evaluate("lost")["current"] == 0 or "/replay" in page.url
    for page in pages:
        expect(page.locator("#contact")).to_have_text("Live")
    phone.shows("searching")
    assert entries(box.state, Kind.OUTPUT) == before


@pytest.mark.slow
def test_the_demo_prints_a_link_that_signs_in_and_leads_to_a_phone_that_can_be_moved(browser):
    with demo_in(browser) as (_, context):
        page = context.pages[0]
        page.goto("/")
        expect(page.locator("#contact")).to_have_text("Live")
        sound(page)
        leads = {a.get_attribute("href") for a in page.locator("main a").all()}
        assert leads >= {*DESK[1:], "/terminal"}
        with page.expect_popup() as opened:
            page.get_by_role("link", name="The emergency button").click()
        phone = opened.value
        phone.get_by_role("button", name="Register").click()
        phone.get_by_label("On the crossing").check()
        expect(phone.locator("#hold")).to_be_visible()
        phone.get_by_label("Near").check()
        expect(phone.locator("#heading")).to_have_text("Crossing ahead")
