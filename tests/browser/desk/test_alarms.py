"""Alarms as a signaller meets them, in headless Chromium."""

import re
import signal

import pytest
from playwright.sync_api import expect

from gateway.control.state.alarm_store import STORE
from tests.support.processes import wait_for
from tests.support.services.pages import HEAR_NOTES, signed_in, sound
from tests.support.services.served import NASTY, SITE, served

# Headless Chromium lets any page play. A real one waits for a gesture.
NEEDS_A_GESTURE = """{
  let touched = false;
  addEventListener("pointerdown", () => (touched = true), true);
  const get = () => (touched ? "running" : "suspended");
  Object.defineProperty(AudioContext.prototype, "state", { get });
}"""
CLICK_AS_IT_CHANGES = """() => {
  const late = new MutationObserver(() => document.getElementById("acknowledge").click());
  late.observe(document.querySelector("#annunciator .what"), { childList: true });
}"""
FLASHES = "document.querySelector('#annunciator a').getAnimations().length > 0"
CRITICAL_HZ, HIGH_HZ = 988, 880


def states(box):
    return {one["name"]: one["state"] for one in box.client("viewer").get("alarms").json()}


def listening(browser, box, *arguments):
    page = signed_in(browser, box, *arguments)
    page.add_init_script(HEAR_NOTES + NEEDS_A_GESTURE)
    page.reload()
    expect(page.locator("#annunciator")).to_contain_text("No alarm")
    return page


def test_an_alarm_that_nobody_saw_outlives_its_cause_and_a_kill(browser, box):
    box.act("cut/hut")
    wait_for(lambda: states(box) == {"link-lost": "unacknowledged"})
    box.act("cut/hut")
    wait_for(lambda: states(box) == {"link-lost": "returned"})
    assert box.client("viewer").get("status").json()["alarms"] == []
    wait_for(lambda: STORE.read(box.state / STORE.file).alarms)
    box.process.kill()
    box.process.wait()
    box.start()

    page = signed_in(browser, box)
    row = page.locator("#alarms li")
    expect(row).to_contain_text(re.compile("Returned.*Panel hut: Panel link lost.*What to do"))
    expect(row.get_by_role("link", name="Replay")).to_have_attribute("href", re.compile(r"at=2\d"))
    expect(row.get_by_role("button", name="Acknowledge")).to_be_enabled()
    row.get_by_role("button", name="Acknowledge").press("Enter")
    expect(row).to_have_count(0)
    expect(page.locator("#alarms")).to_be_focused()
    assert states(box) == {}


def test_alarms_flash_and_sound_by_priority_and_each_needs_its_own_acknowledgement(browser, box):
    page = listening(browser, box)
    line, button = page.locator("#annunciator"), page.locator("#acknowledge")
    place = button.bounding_box()
    box.stage.world.occupied = lambda: {"island"}
    expect(line).to_contain_text("Occupied with no train Section island")
    expect(line).to_contain_text("Sound is off")
    assert (page.evaluate(FLASHES), page.evaluate("notes")) == (True, [])
    page.locator("#alarms").get_by_role("button", name="Show").click()
    expect(page.locator("#track [data-section=island][data-obstacle]").first).to_be_attached()
    expect(line).to_contain_text("Sound is on")
    page.wait_for_function(f"() => notes.includes({HIGH_HZ})")

    box.act("button/lane")
    expect(line).to_contain_text(f"Emergency Lane {NASTY}")
    page.wait_for_function(f"() => notes.includes({CRITICAL_HZ})")
    assert button.bounding_box() == place
    # The second click comes just as the next alarm takes the first one's place.
    page.evaluate(CLICK_AS_IT_CHANGES)
    button.dblclick()
    expect(line).to_contain_text("Occupied with no train")
    expect(button).to_be_enabled()
    expect(button).to_be_focused()
    assert states(box) == {"emergency": "acknowledged", "section-failed": "unacknowledged"}

    page.emulate_media(reduced_motion="reduce")
    expect(line).to_contain_text("▲ New")
    assert not page.evaluate(FLASHES)
    page.emulate_media(reduced_motion="no-preference")
    in_list = page.locator("#alarms li", has_text="Occupied").get_by_role("button").first
    in_list.click()
    expect(line).to_contain_text("◆ Seen")
    expect(in_list).to_be_focused()
    assert not page.evaluate(FLASHES)
    page.evaluate("scrollTo(0, 0)")
    sound(page)


def test_on_a_phone_the_alarm_is_in_sight_and_lost_contact_is_one_too(browser, box):
    page = listening(browser, box)
    page.set_viewport_size({"width": 390, "height": 844})
    line, button = page.locator("#annunciator"), page.locator("#acknowledge")
    place = line.bounding_box()
    box.act("button/lane")
    expect(line).to_contain_text("Emergency")
    assert line.bounding_box() == place
    for part in (line.locator(".what"), button):
        expect(part).to_be_in_viewport(ratio=1)
    button.click()
    line.get_by_role("link").click()
    expect(page.locator("#alarms li")).to_be_in_viewport()

    page.evaluate("notes.length = 0")
    box.process.send_signal(signal.SIGSTOP)
    try:
        expect(line).to_contain_text("No contact")
        expect(page.locator("#no-alarms")).to_have_text("Alarms are unknown.")
        assert box.client("viewer").get("alarms").status_code == 503
        page.wait_for_function(f"() => notes.includes({HIGH_HZ})")
    finally:
        box.process.send_signal(signal.SIGCONT)
    expect(line).to_contain_text(re.compile("Returned.*Contact is back"))
    page.evaluate("scrollTo(0, 0)")
    sound(page)


@pytest.fixture
def impatient(tmp_path):
    with served(
        tmp_path, SITE.replace("relay_confirm:", "long_closure: 1 s, relay_confirm:")
    ) as box:
        box.in_service()
        yield box


def test_a_dead_panel_is_one_alarm_which_can_be_shelved_or_taken_out_of_service(browser, impatient):
    box, page = impatient, signed_in(browser, impatient, "admin", "/alarms")
    dialog = page.get_by_role("dialog")
    box.act("cut/hut")
    expect(page.locator("#suppressed-alarms")).to_contain_text("Under Panel hut: Panel link lost")
    expect(page.locator("#shown-alarms li")).to_have_count(1)
    assert states(box)["long-closure"] == "suppressed"

    operator, path = box.client("operator"), "alarms/hut/link-lost"
    for body in ({"seconds": 60}, {"reason": " ", "seconds": 60}, {"reason": "x", "seconds": 1e6}):
        assert operator.post(f"{path}/shelve", json=body).status_code == 422
    assert operator.post(f"{path}/take-out-of-service", json={"reason": "x"}).status_code == 403
    page.get_by_role("button", name="Shelve…").click()
    dialog.get_by_label("Reason").fill(NASTY)
    dialog.get_by_label("For").select_option("1 hour")
    dialog.get_by_role("button", name="Shelve").click()
    expect(page.locator("#shelved-alarms")).to_contain_text(re.compile("user:admin until .*script"))
    assert box.journalled("shelve")[0].detail == f"for 60 min: {NASTY}"
    expect(page.locator("#annunciator")).to_contain_text("No alarm")
    sound(page)

    page.get_by_role("button", name="Unshelve").click()
    page.locator("#shown-alarms").get_by_role("button", name="Take out of service…").click()
    dialog.get_by_label("Reason").fill("rewiring")
    dialog.get_by_role("button", name="Take out of service").click()
    page.get_by_role("button", name="Return to service").click()
    expect(page.locator("#annunciator")).to_contain_text("Panel link lost")
    box.act("cut/hut")
    wait_for(lambda: states(box) == {"link-lost": "returned"})
