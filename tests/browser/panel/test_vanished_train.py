"""Finding and releasing a train that has vanished in a station, in headless Chromium."""

import pytest
from playwright.sync_api import expect

from gateway.control.journal.entries import Kind
from tests.support.processes import wait_for
from tests.support.services.pages import signed_in, sound
from tests.support.services.served import served
from tests.support.sites.terminus import TEXT

QUICK = """interlocking: {approach_release: 1 s, overlap_release: 1 s, restart_release: 1 s,
  emergency_release: 4 s, clear_confirm: 5100 ms, flicker: 100 ms}
"""
LINES = """button => {
  const words = document.createRange();
  words.selectNodeContents(button);
  return words.getClientRects().length;
}"""


@pytest.fixture
def quay(tmp_path):
    with served(tmp_path, TEXT + QUICK) as box:
        yield box


def test_a_vanished_train_is_shown_and_released_from_its_alarm(browser, quay):
    page, api = signed_in(browser, quay), quay.client("operator")

    def shows(section, words):
        part = page.locator(f".track [role=button][data-section='{section}']")
        expect(part).to_have_attribute("aria-label", f"section {section}, {words}", timeout=20_000)

    shows("p", "clear")
    quay.stage.world.occupied = lambda: {"p"}
    shows("platform", "clear, locked by route")
    wait_for(lambda: api.get("status").json()["machines"]["presence/p"] == "present")
    refused = api.post("sections/p/release")
    assert refused.status_code == 409
    assert refused.json()["detail"].startswith("no train has vanished in section p")
    quay.stage.world.occupied = set
    expect(page.locator("#vanished")).to_contain_text("train vanished", timeout=20_000)
    shows("p", "unknown, train vanished")
    assert quay.client("viewer").post("sections/p/release").status_code == 403
    assert api.post("sections/nowhere/release").status_code == 404
    expect(page.locator("#vanished").get_by_role("button")).to_have_text("Emergency release…")
    page.locator("#vanished td").first.evaluate("cell => cell.style.minWidth = '15rem'")
    assert page.locator("#vanished").get_by_role("button").evaluate(LINES) <= 2  # No word is split.
    sound(page)

    page.locator("#alarms").get_by_role("button", name="Emergency release…").click()
    page.get_by_role("dialog").get_by_role("button", name="Emergency release").click()
    expect(page.locator("#vanished")).to_contain_text("releasing")
    shows("p", "clear")
    shows("platform", "clear")
    expect(page.locator("#vanished")).to_be_empty()
    expect(page.locator("#no-alarms")).to_have_text("No alarm stands.")
    given = quay.journalled("release", Kind.COMMAND)[-1]
    assert (given.subject, given.who) == ("section/p", "user:operator")
