"""Shunting, the ground frame, the single line and failure working, in headless Chromium."""

import pytest
from playwright.sync_api import expect

from tests.support.processes import wait_for
from tests.support.services.pages import confirm, signed_in, sound
from tests.support.services.served import NASTY, served
from tests.support.services.vouching import vouch
from tests.support.sites.elm import QUICK_TERMINUS


@pytest.fixture
def elm(tmp_path):
    with served(tmp_path, QUICK_TERMINUS) as box:
        world, box.stuck = box.stage.world, {}
        contacts = world.contacts
        world.contacts = lambda: {**contacts(), **box.stuck}
        yield box


def test_the_terminus_is_worked_past_a_failed_section(browser, elm):
    page, site, client = signed_in(browser, elm), elm.stage.site, elm.client("operator")

    def part(name):
        return page.get_by_role("button", name=f"{name},")

    def says(name, words):
        expect(part(name).first).to_have_attribute("aria-label", f"{name}, {words}")

    says("section spur", "clear")
    says("signal E3", "red, subsidiary unlit")
    part("signal E5").click()
    page.get_by_role("button", name="end Spur").click()
    says("signal E5", "shunt, proceed")
    page.locator("#routes").get_by_role("button", name="Cancel route").click()
    says("signal E5", "shunt, stop")

    part("points 3").first.click()
    offered = page.locator("#choice-actions").get_by_role("button", disabled=False)
    expect(offered).to_have_text(["Deselect", "Reminder…"])
    frame, line = (page.get_by_role("group", name=n) for n in ("Ground frame yard", "Line Fir"))
    confirm(page, "Unlock")
    expect(frame).to_contain_text("released")
    frame.get_by_role("button", name="Lock", exact=True).click()
    wait_for(lambda: not elm.stage.energised(site.ground_frames["yard"].release))

    elm.stuck[site.single_lines["Fir"].offered] = True
    expect(line).to_contain_text("they offer a train")
    expect(line).to_contain_text("normal")
    confirm(page, "Accept a train")
    expect(line).to_contain_text("their train is accepted")
    line.get_by_role("button", name="Offer a train").click()
    expect(page.locator("#outcome")).to_contain_text("refused: a train has been accepted from Fir")

    elm.stuck[site.sections["east"].clear] = False
    force = "commands/points/2/force-reverse"
    assert client.post(force).json() == {"detail": "it needs a reason"}
    asked = client.post(force, json={"reason": "east has failed"})
    assert (asked.status_code, set(asked.json())) == (428, {"detail", "vouch", "confirmation"})
    assert client.post("commands/points/3/force-reverse").status_code == 404
    says("section east", "occupied")
    part("points 2").click()
    assert "Not proved clear: section east" in vouch(page, "Force reverse", "east has failed")
    expect(part("points 2")).to_have_attribute("data-state", "reverse")

    part("signal E6").click()
    page.get_by_role("button", name="Authorise a train past…").click()
    page.get_by_label("Route", exact=False).last.select_option("E6-E8")
    page.get_by_role("button", name="Next").click()
    assert "pass signal E6 at stop, as far as E8" in vouch(page, "Authorise", NASTY, begun=True)
    expect(page.locator("#blocks")).to_contain_text("authority given")
    expect(part("section loop")).to_have_attribute("data-lock", "authority")
    assert not elm.stage.energised(site.signals["E6"].proceed)
    part("points 2").click()
    vouch(page, "Force normal", "a try that is refused")
    expect(page.locator("#outcome")).to_contain_text("the authority for route E6-E8 holds")
    sound(page)

    elm.process.terminate()
    elm.process.wait(30)
    elm.start()
    expect(page.locator("#blocks")).to_contain_text("authority spent")
    expect(page.locator("#blocks")).to_contain_text(f"{NASTY}user:operator")
    counters = page.locator("#counters")
    expect(counters).to_contain_text("Forced points1Authority1")
    confirm(page, "End the authority")
    expect(page.locator("#blocks")).to_have_text("None.")
    (counted,) = elm.journalled("forced-points 1")
    assert (counted.detail, counted.who) == ("east has failed", "user:operator")
