import pytest
from playwright.sync_api import expect

from tests.support.services.broker import mosquitto
from tests.support.services.pages import signed_in, sound
from tests.support.services.served import served
from tests.support.sites.halt import CENTRE, HALT


@pytest.mark.slow
def test_a_centre_shows_its_boxes_sets_a_route_and_loses_them_with_the_broker(browser, tmp_path):
    for name in ("halt", "centre"):
        (tmp_path / name).mkdir()
    with (
        mosquitto(tmp_path) as broker,
        served(tmp_path / "halt", HALT + broker.keys("halt")),
        served(tmp_path / "centre", CENTRE + broker.keys("centre", ["halt", "absent"])) as centre,
    ):
        page = signed_in(browser, centre, path="/boxes")
        halt = page.locator("[data-box=halt]")
        expect(halt).to_contain_text("main: clear")
        expect(page.locator("[data-box=absent] .pill")).to_have_text("unknown")
        page.wait_for_timeout(1500)  # The restart release.
        halt.get_by_text("Routes").click()
        page.get_by_role("button", name="Set AC").click()
        expect(halt).to_contain_text("A: yellow")
        sound(page)
        broker.stop()
        expect(halt.locator(".pill")).to_have_text(["unknown"])
        page.goto("/console")
        expect(page.locator("#alarms")).to_contain_text("The broker cannot be reached")
        sound(page)
