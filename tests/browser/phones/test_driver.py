"""The driver's page: on a phone in the demo, and on a vehicle's own unit."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from specs.site.channels import Channel
from tests.support.processes import wait_for
from tests.support.services.demo import demo_in
from tests.support.services.pages import HEAR_NOTES, Phone, confirm, sound
from tests.support.services.served import SITE, served
from tests.support.vehicle.onboard import noise_meter, onboard

ROAD = """    road:
      base_stations: {far: {road: n, distance: 200 m}, near: {road: n, distance: 100 m}}
      camera: hut.do5
      hold: 1 s
plan:"""
CAMERA = Channel("hut", "do", 5)
HEAR_GAINS = """
window.gains = [];
window.GainNode = class extends GainNode {
  constructor(context, options) {
    super(context, options);
    gains.push(options.gain);
  }
};"""
# Every heading that the page shows from now on.
NOTE_HEADINGS = """() => {
  window.headings = new Set();
  setInterval(() => headings.add(document.getElementById("heading").textContent), 20);
}"""
# A receiver that was moving, and whose browser has only its last fix to give.
IN_A_TUNNEL = """
const last = { latitude: 36, longitude: 139, accuracy: 5, speed: 20, heading: 0 };
navigator.geolocation.watchPosition = (take) => take({ timestamp: 1, coords: last });
"""


@pytest.fixture
def road(tmp_path):
    with served(tmp_path, SITE.replace("plan:", ROAD)) as box:
        box.in_service()
        yield box


def told_to_stop(browser, box):
    """A phone that stands 30 m from the crossing, which is closed."""
    box.client("operator").post("crossings/lane/close")
    phone = Phone(browser, box, -30)
    phone.page.goto(f"/driver#token={box.tokens['vehicle']}")
    expect(phone.page.locator("#notice")).to_contain_text("STOP")
    phone.page.evaluate(NOTE_HEADINGS)
    return phone, phone.page


def reports_a_fix(page, wanted):
    """Waits for a report whose fix is of such an age."""
    page.wait_for_event(
        "request",
        lambda sent: "reports" in sent.url and wanted(sent.post_data_json[0]["fix"]["age_s"]),
    )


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


@pytest.mark.slow
def test_a_driver_who_stands_still_keeps_a_position_and_the_stop(browser, road):
    phone, page = told_to_stop(browser, road)
    page.wait_for_timeout(7000)
    reports_a_fix(page, lambda age_s: age_s < 3)
    assert page.evaluate("[...headings]") == ["Stop"]
    expect(page.locator("#detail")).to_be_empty()
    lamps = page.locator(".red").evaluate_all(
        "(all) => all.map((one) => getComputedStyle(one).fill)"
    )
    assert lamps.count("rgb(255, 59, 48)") == 1  # They take turns.
    road.client("operator").post("crossings/lane/release")
    expect(page.locator("#heading")).to_have_text("Crossing ahead")
    phone.walk_to(900)
    expect(page.locator("#heading")).to_have_text("Watching")


@pytest.mark.slow
@pytest.mark.parametrize("way_out", ["the road opens", "a new fix", "the driver says so"])
def test_a_lost_position_does_not_end_a_stop_but_there_is_a_way_out(browser, road, way_out):
    phone, page = told_to_stop(browser, road)
    phone.context.set_geolocation(None)
    reports_a_fix(page, lambda age_s: age_s > 7)
    expect(page.locator("#detail")).to_contain_text("No position")
    assert page.evaluate("[...headings]") == ["Stop"]
    if way_out == "the road opens":
        road.client("operator").post("crossings/lane/release")
        expect(page.locator("#detail")).to_contain_text("Last seen near Lane")
    elif way_out == "a new fix":
        phone.walk_to(900)
    else:
        expect(page.locator("#left")).to_be_in_viewport(ratio=1)
        sound(page)
        page.get_by_role("button", name="I have left the crossing").click()
    expect(page.locator("#heading")).to_have_text(
        "Watching" if way_out == "a new fix" else "No position"
    )
    expect(page.locator("#left")).to_be_hidden()


@pytest.mark.slow
def test_a_refused_report_does_not_end_a_stop(browser, road):
    _, page = told_to_stop(browser, road)
    page.route("**/reports", lambda one: one.fulfill(status=503, json={"detail": "Too busy"}))
    expect(page.locator("#detail")).to_have_text("Too busy")
    assert page.evaluate("[...headings]") == ["Stop"]
    page.get_by_role("button", name="I have left the crossing").click()
    expect(page.locator("#heading")).to_have_text("Not working")


@pytest.mark.slow
def test_the_repeated_fix_of_a_moving_vehicle_is_no_position(browser, road):
    page = Phone(browser, road).page
    page.add_init_script(IN_A_TUNNEL)
    page.goto(f"/driver#token={road.tokens['vehicle']}")
    for heading in ("Watching", "No position"):
        expect(page.locator("#heading")).to_have_text(heading)


@pytest.mark.slow
def test_a_unit_that_loses_its_fix_warns_until_the_road_opens(browser, road, tmp_path):
    options = ["--gateway", road.url, "--token", road.tokens["vehicle"]]
    road.client("operator").post("crossings/lane/close")
    with onboard(tmp_path, "tcp", *options) as unit:
        unit.south_m, page = 30, browser.new_page()
        unit.says(level="warning", distance_m=30)
        page.goto(unit.url)
        unit.status, since = "V", len(unit.lines)
        expect(page.locator("#detail")).to_contain_text("Last seen 30 m from Mill Lane")
        page.wait_for_timeout(5000)
        expect(page.locator("#notice")).to_contain_text("STOP")
        assert {line["level"] for line in unit.lines[since:]} == {"warning"}
        road.client("operator").post("crossings/lane/release")
        expect(page.locator("#heading")).to_have_text("No position")


@pytest.mark.slow
@pytest.mark.parametrize(("cab_db", "gain"), [(70, 0.1), (84, 0.501), (None, 1)])
def test_a_units_page_sounds_15_db_above_the_cab_or_at_its_loudest(browser, tmp_path, cab_db, gain):
    with noise_meter() as meter, onboard(tmp_path, "tcp", "--noise-meter", meter.source) as unit:
        unit.says(level="none", faults={})
        meter.db, page = cab_db, browser.new_page()
        page.add_init_script(HEAR_GAINS)
        page.goto(unit.url)
        page.locator("#sound").dispatch_event("click")
        expect(page.locator("#sound")).to_be_hidden()
        expect(page.locator("#detail")).to_contain_text("" if cab_db else "at its loudest")
        unit.south_m = 100
        heard = wait_for(lambda: page.evaluate("gains"))
        assert heard == pytest.approx([gain] * len(heard), rel=0.02)
