"""A party's phone in the demo, as the first train comes."""

import os
import signal

import pytest
from playwright.sync_api import expect

from tests.support.processes import children, wait_for
from tests.support.services.demo import demo_in
from tests.support.services.pages import HEAR_NOTES, sound
from tests.support.services.workers import LEND_VOICE

HIDE = """hidden => {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""


@pytest.mark.slow
@pytest.mark.early
def test_a_party_goes_through_every_stage_and_alarms_by_itself_with_the_server_cut(browser):
    with demo_in(browser, viewport={"width": 390, "height": 780}) as (demo, context):
        page = context.pages[0]
        page.add_init_script(HEAR_NOTES + LEND_VOICE)
        page.get_by_role("link", name="Start", exact=True).click()
        page.get_by_role("link", name="Track worker").click()

        def reaches(stage):
            expect(page.locator("body")).to_have_attribute("data-stage", stage, timeout=120_000)

        page.get_by_label("The party's name").fill("Gang 3")
        page.get_by_label("1.00 km").check()
        expect(page.get_by_label("Everybody heard it")).to_be_disabled()
        page.get_by_role("button", name="Check the sound").click()
        page.get_by_label("Everybody heard it").check()
        page.get_by_role("button", name="Start work").click()

        reaches("advance")
        expect(page.locator("#advice")).to_contain_text("Eastbound Valley train E01")
        page.locator("#strip [data-train=E01] .arrow").dispatch_event("click")
        expect(page.locator("#details")).to_contain_text("to East")
        sound(page)
        reaches("countdown")
        expect(page.locator("#advice")).to_contain_text("has left Alder")
        context.set_offline(True)
        # From here the train has no signal to pass, so its number finds it after the restart.
        wait_for(lambda: context.request.get("/api/v1/status").json()["sections"]["A-e"] == "clear")
        (control,) = children(demo.pid)
        (services,) = children(control)
        os.kill(services, signal.SIGKILL)
        reaches("alarm")
        expect(page.locator("#causes")).to_contain_text(
            "The server does not answer", timeout=10_000
        )
        expect(page.locator("[data-lamp=server]")).to_have_attribute("data-state", "failed")
        sound(page)
        context.set_offline(False)
        page.get_by_role("button", name="We have heard").click()
        reaches("passed")
        reaches("quiet")
        said, notes = page.evaluate("said"), page.evaluate("notes")
        assert "Eastbound Valley train E01 has reached Alder" in said
        assert "Train approaching. Eastbound Valley train E01, on track main." in said
        assert {880, 1200, 2200, 523} <= set(notes)
        assert page.evaluate("buzzes") > 3

        console = context.new_page()
        console.goto("/console")
        page.evaluate(HIDE, True)
        reaches("do-not-use")
        expect(console.locator("#alarms")).to_contain_text("Gang 3, near 1.0 km, may not be warned")
        sound(console)
        page.get_by_role("button", name="日本語").click()
        expect(page.locator("h1")).to_have_text("線路から出てください")
        sound(page)
        page.evaluate(HIDE, False)
        page.locator("#end").dblclick()
        expect(console.locator("#parties")).to_have_text("Nobody is at work.")
