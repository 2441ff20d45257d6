"""The instructor's desk and the things to try, in headless Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.processes import fumikiri, wait_for
from tests.support.services.demo import demo_in
from tests.support.services.pages import signed_in, sound
from tests.support.services.served import served
from tests.support.sites import junction

SITE = junction.TEXT.replace("d1, 400 m", "d1, 70 m").replace(
    "interlocking: {", "interlocking: {miniature: true, clear_confirm: 1 s, "
)
HIDE = """(hidden) => {
  Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
  document.dispatchEvent(new Event("visibilitychange"));
}"""
PLACES = """() => [...document.querySelectorAll("button, select, input")]
  .filter((one) => one.closest("#instructor, #things-to-try") && !one.closest(".desk-shelf"))
  .map((one) => [one.offsetLeft, one.offsetTop])"""


@pytest.fixture
def halt(tmp_path):
    with served(tmp_path, SITE) as box:
        yield box


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def status_of(client):
    return client.get("status").json()


def test_a_train_is_added_and_driven_a_fault_is_mended_and_all_is_saved(browser, halt, tmp_path):
    page, client = signed_in(browser, halt), halt.client("operator")
    desk, trains = page.locator("#instructor"), page.get_by_role("group", name="Trains", exact=True)
    faults = page.get_by_role("group", name="Faults in force")
    expect(trains).to_have_text("No train is on the line.")
    assert page.get_by_role("button", name="Be stuck on a crossing").count() == 0
    places = page.evaluate(PLACES)

    desk.get_by_label("Number").fill("2B47")
    desk.get_by_label("Length, m").fill("30")
    press(page, "Add the train")
    expect(trains).to_have_text("2B47 Stands in d1: signal D1 shows stop.")
    wait_for(lambda: status_of(client)["trains"] == {"d1": "2B47"}, "its number in its berth")
    press(page, "Pass the signal at stop")
    expect(trains).to_contain_text("At caution, 15 km/h")
    desk.get_by_label("Top speed, km/h").fill("9")
    press(page, "Set speed")
    expect(trains).to_contain_text("At caution, 9 km/h")
    desk.get_by_role("button", name="Stop", exact=True).press("Enter")
    expect(trains).to_contain_text("the instructor has stopped it")
    expect(desk.get_by_role("button", name="Stop", exact=True)).to_be_focused()
    press(page, "Reverse")
    expect(page.locator("#outcome")).to_contain_text("track behind it is one-way")

    desk.get_by_role("combobox", name="Part", exact=True).select_option("u4")
    press(page, "Stick it at occupied")
    expect(faults).to_contain_text("Track circuit u4 is stuck at occupied")
    wait_for(lambda: status_of(client)["sections"]["u4"] == "occupied")
    assert page.evaluate(PLACES) == places
    page.get_by_role("button", name="points 12,").first.press("Enter")
    press(page, "Lose their detection")
    expect(faults).to_contain_text("Points 12 have lost their detection")
    wait_for(lambda: status_of(client)["machines"]["points/12"] == "undetected")
    sound(page)
    page.set_viewport_size({"width": 390, "height": 844})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    sound(page)
    mends = faults.get_by_role("button")
    mends.first.dblclick(delay=200)
    expect(mends).to_have_count(1)
    mends.first.press("Enter")
    expect(mends).to_have_count(0)
    expect(faults).to_be_focused()
    press(page, "Remove")
    expect(trains).to_have_text("No train is on the line.")

    desk.get_by_label("Scenario's name").fill("Past D1: a <lesson>")
    with page.expect_download() as saving:
        press(page, "Save as a scenario")
    assert saving.value.suggested_filename == "past-d1-a-lesson.yaml"
    saving.value.save_as(saved := tmp_path / "saved.yaml")
    assert "# Instructor: Train 2B47 runs in towards D1." in saved.read_text()
    done = fumikiri("test", halt.site_file, "--scenario", saved, cwd=tmp_path)
    assert done.stdout.startswith("passed  Past D1: a <lesson> (scenarios)"), done.stdout


def test_a_hidden_tab_asks_nothing_and_the_things_to_try_can_be_dismissed(browser, halt):
    page, asked = signed_in(browser, halt), []
    strip = page.get_by_role("region", name="Things to try")
    press(page, "Dismiss the things to try")
    page.reload()
    expect(page.locator("#instructor")).to_contain_text("No train is on the line.")
    press(page, "Show the things to try")
    expect(strip.get_by_role("button").first).to_be_focused()
    press(page, "Dismiss the things to try")
    expect(strip).to_be_hidden()

    page.evaluate(HIDE, True)
    page.wait_for_timeout(500)
    page.on("request", lambda request: "/simulation/" in request.url and asked.append(request))
    page.wait_for_timeout(2500)
    assert asked == []
    with page.expect_request("**/simulation/desk"):
        page.evaluate(HIDE, False)


@pytest.mark.slow
def test_each_thing_that_the_demo_opens_with_is_done_by_its_click(browser):
    with demo_in(browser) as (_, context):
        page = context.pages[0]
        strip = page.get_by_role("region", name="Things to try")

        def status():
            return context.request.get("/api/v1/status").json()

        def named(pattern):
            expect(words := strip.get_by_role("status")).to_have_text(re.compile(pattern))
            return re.search(pattern, words.inner_text())[1]

        expect(strip.locator(".things > *")).to_have_count(5)
        box = strip.bounding_box()
        staged = "/api/v1/journal?search=acknowledge"
        wait_for(lambda: "token:staff" in context.request.get(staged).text(), "its own alarm's end")
        press(page, "Signal a train through")
        train = named(r"Train (\w+) is signalled from A\d")
        wait_for(lambda: train in status()["trains"].values(), "its number")
        journal = "/api/v1/journal?search=simulation:signaller"
        wait_for(lambda: "route/A" in context.request.get(journal).text(), "its route")

        press(page, "Fail a track circuit")
        section = named(r"Section (\S+) reads occupied")
        wait_for(lambda: any(section in one["subject"] for one in status()["alarms"]), "an alarm")
        press(page, "Mend the track circuit")
        press(page, "Cut a link")
        panel = named(r"panel (\S+) is cut")
        wait_for(lambda: not status()["links"][panel]["up"])
        press(page, "Restore the link")
        wait_for(lambda: status()["links"][panel]["up"])
        assert strip.bounding_box()["height"] == box["height"]

        with page.expect_popup() as opened:
            press(page, "Be stuck on a crossing")
        opened.value.get_by_role("button", name="Register").click()
        opened.value.get_by_label("On the crossing").check()
        expect(opened.value.locator("#hold")).to_be_visible()
        sound(page)
        strip.get_by_role("link", name="Replay what happened").click()
        expect(page.locator("body")).to_have_attribute("data-page", "replay")
