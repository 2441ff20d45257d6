"""The driver's page: on a phone in the demo, and on a vehicle's own unit."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from specs.site.channels import Channel
from tests.support.processes import wait_for
from tests.support.services.demo import demo_in
from tests.support.services.pages import HEAR_NOTES, confirm, sound
from tests.support.services.served import SITE, served
from tests.support.vehicle.onboard import onboard

ROAD = """    road:
      base_stations: {far: {road: n, distance: 200 m}, near: {road: n, distance: 100 m}}
      camera: hut.do5
      hold: 1 s
plan:"""
CAMERA = Channel("hut", "do", 5)


@pytest.mark.slow
def test_in_the_demo_a_speeding_car_sets_off_the_escalation_and_a_slow_one_does_not(browser):
    with demo_in(browser) as (_, context):
        console, page = context.pages[0], context.new_page()
        console.goto("/console")
        confirm(console, "Hold closed")
        page.add_init_script(HEAR_NOTES)
        page.goto("/driver")

        def coils():
            found = context.request.get("/api/v1/journal?kind=output&search=road.road.").json()
            return {entry["detail"] for entry in found if entry["value"] == "1"}

        page.get_by_role("button", name="At 30 km/h").click()
        expect(page.locator("#notice")).to_have_text("Orchard Road: STOP")
        page.wait_for_timeout(3000)
        assert coils() == set()
        page.get_by_role("button", name="At 130 km/h").click()
        expect(page.locator("#notice")).to_contain_text("TOO FAST")
        expect(console.locator("dd[data-shows=escalation]")).to_have_text("on")
        sound(page)
        assert wait_for(coils) == {
            f"orchard-road.road.{c}" for c in ("louder", "brighter", "camera")
        }
        expect(console.locator("#episodes")).to_contain_text("130 km/h")
        expect(console.locator("dd[data-shows=escalation]")).to_have_text("off")


@pytest.mark.slow
def test_a_unit_shows_its_signs_and_the_gateways_notices(browser, tmp_path):
    with served(tmp_path, SITE.replace("plan:", ROAD)) as box:
        box.in_service()
        options = ["--gateway", box.url, "--token", box.tokens["vehicle"], "--ambient", "70"]
        with onboard(tmp_path, "tcp", *options) as unit:
            unit.says(level="none")
            page = browser.new_page()
            page.add_init_script(HEAR_NOTES)
            page.goto(unit.url)
            page.locator("#sound").dispatch_event("click")
            expect(page.locator("#sound")).to_be_hidden()
            unit.south_m = 100
            expect(page.locator("#caution")).to_be_visible()
            expect(page.locator("#notice")).to_contain_text("crossing ahead")
            sound(page)
            box.client("operator").post("crossings/lane/close")
            expect(page.locator("#warning")).to_be_visible()
            sound(page)
            notes = page.evaluate("notes")
            assert (notes[:2], 30 <= len(notes) <= 36) == ([800, 1200], True)
            assert not box.stage.energised(CAMERA)

        def report(station, ago_s):
            time = (datetime.now(UTC) - timedelta(seconds=ago_s)).isoformat()
            return {"vehicle": "AB 123", "base_station": f"lane/{station}", "time": time}

        station = box.client("vehicle")
        (notice,) = station.post("road/reports", json=[report("near", 0), report("far", 3)]).json()
        assert (notice["crossing"], notice["notice"]) == ("lane", "overspeed")
        wait_for(lambda: box.stage.energised(CAMERA))
        wait_for(lambda: not box.stage.energised(CAMERA))
        assert "120 km/h at 100 m" in box.journalled("vehicle too fast")[0].detail
        box.client("operator").post("crossings/lane/release")
        box.act("cut/hut")
        wait_for(
            lambda: (
                station.post("road/reports", json=[report("far", 0)]).json()[0]["state"]
                == "unknown"
            )
        )
        expect(page.locator("#detail")).to_have_text("Contact lost.")
