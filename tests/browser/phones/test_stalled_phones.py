"""The phones' pages while the services are stalled, and what the terminal says first."""

import os
import signal
from contextlib import contextmanager, suppress

import pytest
from playwright.sync_api import expect

from gateway.control.journal.entries import Kind
from tests.support.processes import wait_for
from tests.support.services.pages import Phone, signed_in, sound
from tests.support.services.served import SITE, served
from tests.support.services.workers import LINE, fix_at

WORDS = {
    "en-GB": {"leave": "Get off the crossing", "none": "No answer", "ended": "is signed off"},
    "ja-JP": {"leave": "踏切の外へ", "none": "応答がありません", "ended": "受け付けました"},
}
# The first words of the page, whether they are in view, and whether any others are as large.
FIRST_WORDS = """() => {
  const texts = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { data, parentElement: one } = walker.currentNode;
    if (data.trim() && one.checkVisibility()) texts.push([data, one]);
  }
  const size = ([, one]) => parseFloat(getComputedStyle(one).fontSize);
  const [first, ...rest] = texts, { top, bottom } = first[1].getBoundingClientRect();
  return [first[0], top >= 0 && bottom <= innerHeight, rest.every((t) => size(t) < size(first))];
}"""


@contextmanager
def stalled(box):
    """Control replaces services that are silent for 5 s, so scan no screen twice in here."""
    services = box.strike_services(signal.SIGSTOP)
    try:
        yield
    finally:
        with suppress(ProcessLookupError):
            os.kill(services, signal.SIGCONT)


def says_in_two_seconds(page, press, where, text, held_ms=0):
    """By the page's own clock, which is stopped there, so the machine's load plays no part."""
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 1)
    press()
    page.clock.run_for(held_ms + 2000)
    expect(page.locator(where)).to_contain_text(text)
    page.clock.resume()
    sound(page)


@pytest.mark.slow
@pytest.mark.parametrize("locale", WORDS)
def test_a_terminal_says_get_off_first_and_owns_up_to_each_missing_answer(browser, box, locale):
    phone, words = Phone(browser, box, 900, locale=locale), WORDS[locale]
    page = phone.page
    page.clock.install()

    def says_leave_first(screen):
        phone.shows(screen)
        first, in_view, largest = page.evaluate(FIRST_WORDS)
        assert (words["leave"] in first, in_view, largest) == (True, True, True)

    def shows(screen):
        says_leave_first(screen)
        sound(page)

    def hold():
        phone.button.hover()
        page.mouse.down()
        shows_first, *_ = page.evaluate(FIRST_WORDS)
        assert words["leave"] in shows_first

    page.goto(f"/terminal#link={box.issue()[1]}")
    shows("enrol")
    with stalled(box):
        says_in_two_seconds(page, page.locator("#enrol button").click, "#detail", words["none"])
        says_leave_first("enrol")
    shows("searching")
    phone.context.set_geolocation({"latitude": 35, "longitude": 139, "accuracy": 500})
    expect(phone.body).to_have_attribute("data-tone", "warn")
    assert words["leave"] in page.evaluate(FIRST_WORDS)[0]
    phone.walk_to(0)
    shows("inside")
    expect(phone.button).to_be_in_viewport(ratio=1)

    box.act("weld/lane")
    phone.hold()
    shows("error")
    box.act("weld/lane")
    wait_for(lambda: not box.erpr)
    with stalled(box):
        says_in_two_seconds(page, page.locator("#acknowledge").click, "#banner", words["none"])
        says_leave_first("inside")
        expect(phone.button).to_be_in_viewport(ratio=1)
    expect(page.locator("#banner")).to_be_empty()
    box.journalled("error acknowledged")

    with stalled(box):
        says_in_two_seconds(page, hold, "#heading", words["none"], held_ms=1000)
        page.mouse.up()
        page.clock.run_for(8000)  # Its attempts run out before control replaces the services.
        shows("error")
    shows("completed")
    phone.context.set_offline(True)
    shows("unsure")


@pytest.mark.slow
def test_a_press_is_taken_with_ten_tabs_open_and_every_answer_late(browser, box):
    phone = Phone(browser, box, 0).enrol(box.issue()[1])
    phone.shows("inside")
    phone.context.add_cookies(signed_in(browser, box).context.cookies())
    for path in ("/plan", "/terminal") * 4 + ("/console",):
        phone.context.new_page().goto(path)
    held = []
    phone.page.route("**/position", lambda route: route.abort())
    phone.page.route("**/notifications", lambda route: held.append(route))
    phone.page.bring_to_front()
    phone.hold()
    phone.shows("notifying", "No answer yet")
    wait_for(lambda: phone.page.wait_for_timeout(50) or len(held) > 1)
    held[0].continue_()
    wait_for(lambda: phone.page.wait_for_timeout(50) or not box.pbr)
    expect(phone.body).to_contain_text("was confirmed")
    assert len(box.journalled("notify", Kind.COMMAND)) == 1


@pytest.mark.slow
@pytest.mark.parametrize("locale", WORDS)
def test_a_party_is_told_of_each_missing_answer_and_starts_only_once(browser, tmp_path, locale):
    with served(tmp_path, f"{SITE}line: {LINE}\nworkers: {{alarm_before: 1 s}}\n") as box:
        fix, words = fix_at(22.1), WORDS[locale]
        context = browser.new_context(
            base_url=box.url,
            locale=locale,
            viewport={"width": 390, "height": 844},
            permissions=["geolocation"],
            geolocation={"latitude": fix["lat"], "longitude": fix["lon"], "accuracy": 5},
        )
        context.add_cookies(signed_in(browser, box).context.cookies())
        page, operator = context.new_page(), box.client("operator")
        parties = lambda: [one["name"] for one in operator.get("parties").json()]  # noqa: E731
        page.clock.install()
        page.goto("/worker")
        page.locator("[name=name]").fill("Gang 3")
        page.locator("#sound-check").click()
        page.locator("[name=heard]").check()
        expect(page.locator("#begin")).to_be_enabled()
        sound(page)

        with stalled(box):
            says_in_two_seconds(page, page.locator("#begin").click, "#command", words["none"])
            with page.expect_request("**/parties"):  # It tries again.
                expect(page.locator("body")).to_have_attribute("data-stage", "start")
        expect(page.locator("#party")).to_have_text("Gang 3")
        expect(page.locator("#command")).to_be_empty()
        assert parties() == ["Gang 3"]

        expect(page.locator("#answer")).to_be_visible()  # No feed is heard, so it must leave.
        with stalled(box):
            says_in_two_seconds(page, page.locator("#answer").click, "#command", words["none"])
        expect(page.locator("#command")).to_be_empty()
        box.journalled("answered")

        with stalled(box):
            says_in_two_seconds(page, page.locator("#end").dblclick, "#command", words["none"])
            expect(page.locator("#start")).to_be_hidden()
        expect(page.locator("#command")).to_contain_text(words["ended"])
        assert parties() == []
        sound(page)


@pytest.mark.slow
def test_a_driver_is_told_that_a_report_has_no_answer(browser, tmp_path):
    with served(tmp_path, SITE.replace("plan:", "    road: {}\nplan:")) as box:
        box.in_service()
        page = browser.new_page(viewport={"width": 390, "height": 844})
        page.clock.install()
        page.goto(f"{box.url}/driver#token={box.tokens['vehicle']}")
        expect(page.locator("h1")).to_have_text("No position")
        sound(page)
        with stalled(box):
            drive = page.get_by_role("button", name="At 30 km/h").click
            says_in_two_seconds(page, drive, "#unanswered", "No answer")
            expect(page.locator("h1")).to_have_text("Not working")
        expect(page.locator("#notice")).to_contain_text("crossing ahead")
        expect(page.locator("#unanswered")).to_be_empty()
