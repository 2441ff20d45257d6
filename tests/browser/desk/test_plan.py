"""Two dispatchers in two browsers, on one plan."""

import pytest
from playwright.sync_api import expect

from tests.support.processes import wait_for
from tests.support.services.pages import confirm, signed_in, sound
from tests.support.services.plan_page import commit, enter, imported
from tests.support.services.served import NASTY

ON_ITS_LINE = """path => {
  const { x, y } = path.getPointAtLength(40).matrixTransform(path.getScreenCTM());
  return [x, y];
}"""


@pytest.mark.slow
def test_one_locks_and_the_other_is_refused_there_but_works_an_hour_later(browser, box):
    one = signed_in(browser, box, "dispatcher", "/plan")
    expect(one.locator("#no-plan")).to_be_visible()
    imported(box)
    other = signed_in(browser, box, "admin", "/plan")
    one.get_by_label("This desk's name").fill("North")
    window = {"start": "b", "end": "c", "from_s": "9:00", "until_s": "9:45"}
    enter(one, "Lock a stretch", **window)
    one.get_by_role("button", name="Take the lock").click()
    expect(other.locator("#locks")).to_contain_text(
        "B to C, 09:00 to 09:45user:dispatcher at North"
    )
    expect(other.locator("#graph .lock-area")).to_have_count(1)

    enter(other, "Close a stretch", **window | {"from_s": "9:10"})
    expect(other.locator("#flag")).to_contain_text("locked by user:dispatcher at North")
    other.get_by_role("button", name="Add to draft").click()
    expect(other.locator("#outcome")).to_contain_text("Change refused: B to C")
    expect(other.locator("#draft ol li")).to_have_count(0)
    other.get_by_role("button", name="Ask for it").click()
    expect(one.locator("#outcome")).to_contain_text("is waiting for your lock on B to C")
    sound(other)
    enter(other, "Slow a stretch", **window | {"from_s": "10:00", "until_s": "10:45"}, by_s="3")
    other.get_by_role("button", name="Add to draft").click()
    commit(other)

    expect(one.locator("#version")).to_contain_text("version 2")
    one.locator("#graph").scroll_into_view_if_needed()
    x, y = one.locator("[data-train=two] .grip").evaluate(ON_ITS_LINE)
    one.mouse.move(x, y), one.mouse.down(), one.mouse.move(x + 40, y), one.mouse.up()
    expect(one.locator("#draft ol")).to_contain_text("Delay two by")
    expect(one.locator("#graph path.draft")).to_have_count(1)
    one.get_by_role("button", name="Submit", exact=True).click()
    other.get_by_role("button", name="Show or hide").click()
    expect(other.locator("#theirs")).to_contain_text("Delay two by")
    one.get_by_role("button", name="Commit", exact=True).click()
    for page in (one, other):
        expect(page.locator("#version")).to_contain_text("version 3")
        expect(page.locator("#locks")).to_have_text("Nothing is locked.")
    expect(other.locator("#history tr").first).to_contain_text("user:dispatcher")

    enter(one, "Lock a train", train=NASTY)
    one.get_by_role("button", name="Take the lock").click()
    expect(other.locator("#graph path.locked")).to_have_count(1)
    box.strike_services()
    expect(other.locator("#contact")).to_have_text("No contact")
    confirm(other, "Break")
    expect(one.locator("#locks")).to_contain_text("broken")
    one.get_by_label("As a table").check()
    expect(one.locator("#calls")).to_contain_text(NASTY)
    sound(one)


@pytest.mark.slow
def test_the_describer_api_gives_actual_times_and_a_silent_area_is_unknown(box):
    imported(box)
    client = box.client("operator")
    step = {"type": "step", "area": "XY", "description": "one", "from": "0001", "to": "0002"}
    step["time"] = "2026-03-02T09:11:00Z"
    assert (
        client.post(
            "describer/messages", json=[{"type": "heartbeat", "area": "XY"}, step]
        ).status_code
        == 204
    )
    assert client.get("describer").json() == {"berths": {"XY/0002": "one"}, "silent": []}
    assert (
        client.post(
            "describer/messages", json=[{"type": "interpose", "description": "one", "to": "west"}]
        ).status_code
        == 409
    )
    wait_for(lambda: client.get("plan").json()["trains"][0]["actuals"])
    box.strike_services()
    assert box.client("operator").get("describer").json() == {"berths": {}, "silent": ["XY"]}
    assert box.client("viewer").get("plan").json()["trains"][0]["actuals"][0]["station"] == "b"
