"""What the Plan page shows of late trains, of conflicts, and of routes that cannot be set."""

import re
import time
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest
from playwright.sync_api import expect

from gateway.demo.timetable import demo_plan
from gateway.services.plans.store import Plans
from specs.formats.timetables.plan import clock
from tests.support.processes import wait_for
from tests.support.services.pages import signed_in, sound
from tests.support.services.plan_page import commit, enter, imported
from tests.support.services.plans import small_plan, train
from tests.support.services.served import NASTY, served
from tests.support.sites.quick_line import QUICK_LINE

PHONE = {"width": 390, "height": 844}
FITS = "document.documentElement.scrollWidth <= innerWidth"


def put(box, plan):
    with closing(Plans(box.state)) as plans:
        plans.put(plan, "test", time.time())


def about_now(**leaves_in_s):
    """Yesterday's, so that hours ago is within it at any time of day."""
    plan = replace(small_plan(), day=datetime.now(UTC).date() - timedelta(days=1))
    now_s = int(time.time() - plan.moment(0).timestamp())
    return replace(plan, trains={k: train(k, clock(now_s + s)) for k, s in leaves_in_s.items()})


def tell(box, kind, number, **berths):
    message = {"type": kind, "description": number, **berths}
    return box.client("operator").post("describer/messages", json=[message]).is_success


@pytest.mark.slow
def test_a_late_train_that_stands_stays_in_view_and_its_conflicts_are_shown(browser, box):
    put(box, about_now(stuck=-5 * 3600, next=-540, **{NASTY: -4 * 3600}))
    then = (datetime.now(UTC) - timedelta(hours=4, minutes=50)).isoformat()
    assert tell(box, "interpose", "stuck", area="XY", to="0002", time=then)
    page = signed_in(browser, box, "viewer", "/plan")
    stuck = page.locator("#late li", has_text="stuck")
    expect(stuck).to_contain_text(re.compile(r"4 h 5\d min \d\d s late.*Standing at B since"))
    expect(page.locator("#late li", has_text=NASTY)).to_contain_text("Not started")
    expect(page.locator("#graph [data-train=stuck]")).to_have_count(1)
    expect(page.locator("#graph .standing")).to_have_count(2)
    expect(page.locator("[data-late=stuck] text")).to_be_in_viewport()

    stuck.get_by_role("button").focus()
    forecast = page.locator("[data-late=stuck] .forecast")
    late, drawn = stuck.locator(".pill").inner_text(), forecast.get_attribute("d")
    expect(stuck.locator(".pill")).not_to_have_text(late)
    expect(forecast).not_to_have_attribute("d", drawn)
    expect(stuck.get_by_role("button")).to_be_focused()

    expect(page.locator("#conflicts")).to_contain_text("caused by lateness")
    expect(page.locator("#conflicts")).to_contain_text("s apart between B and C")
    expect(page.locator("#conflicts")).not_to_contain_text(NASTY)
    expect(page.locator("#graph .conflict").first).to_be_visible()
    sound(page)
    page.set_viewport_size(PHONE)
    sound(page)
    page.get_by_label("As a table").check()
    expect(page.locator("#calls tr", has_text="stuck").first).to_contain_text("stuckB")
    assert page.evaluate(FITS)
    sound(page)

    assert tell(box, "step", "stuck", area="XY", to="0003", **{"from": "0002"})
    expect(stuck).to_contain_text("Running from B to C")
    page.context.set_offline(True)
    for name in ("#late", "#conflicts"):
        expect(page.locator(name)).to_have_text("Unknown.")
    sound(page)


@pytest.mark.slow
def test_a_committed_conflict_stays_for_everybody_and_is_mended_by_keyboard(browser, box):
    imported(box)
    page, other = (signed_in(browser, box, role, "/plan") for role in ("dispatcher", "viewer"))
    page.set_viewport_size(PHONE)
    expect(other.locator("#conflicts")).to_have_text("The plan has no conflict.")
    enter(page, "Delay a train", train="one", station="c", by_s="4")
    page.keyboard.press("Enter")
    expect(page.locator("#draft")).to_contain_text("one and two are only 60 s apart")
    commit(page)
    box.strike_services()
    wait_for(partial(box._healthy, box.client()), "the services to be back", 60)
    other.reload()
    for one in (page, other):
        expect(one.locator("#conflicts")).to_contain_text("60 s apart between C and D")
        expect(one.locator("#graph .conflict")).to_have_count(1)

    hours = page.locator("#graph > text").first
    first = hours.text_content()
    page.locator("#graph").press("ArrowRight")
    page.locator("#graph").press("ArrowRight")
    expect(hours).not_to_have_text(first)
    page.get_by_role("button", name=re.compile("Show .* on the graph")).press("Enter")
    expect(page.locator("#graph .conflict")).to_be_in_viewport()
    enter(page, "Delay a train", train="two", station="c", by_s="4")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Submit", exact=True).press("Enter")
    expect(page.get_by_role("heading", name="My draft")).to_be_focused()
    expect(page.locator("#locks")).to_contain_text("train two")
    assert page.evaluate(FITS)
    sound(page)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(other.locator("#conflicts")).to_have_text("The plan has no conflict.")
    expect(other.locator("#graph .conflict")).to_have_count(0)


@pytest.mark.slow
def test_a_route_that_cannot_be_set_is_shown_with_its_reason_until_it_is_set(browser, tmp_path):
    with served(tmp_path, QUICK_LINE) as box:
        put(box, demo_plan(box.stage.site, time.time()))
        plan, operator = signed_in(browser, box, path="/plan"), box.client("operator")
        console = plan.context.new_page()
        console.goto("/console")

        def both_show(*texts):
            for page in (plan, console):
                for text in texts:
                    expect(page.locator("#route-setting")).to_contain_text(text)

        both_show("None.")
        for path in ("stations/alder/local", "signals/A1/block"):
            assert operator.post(path).is_success
        box.act("train/A1")
        wait_for(lambda: tell(box, "interpose", "E01", to="west"))
        both_show("E01, route A1-A3 since", "Alder is in local control")
        since = plan.locator("#route-setting time").inner_text()
        assert operator.post("stations/alder/central").is_success
        both_show(re.compile("[Ss]ignal A1 is blocked"), since)
        sound(plan)
        plan.get_by_role("button", name="Switch off").click()
        both_show("Automatic route setting is off.")
        plan.get_by_role("button", name="Switch on").click()
        both_show("A1-A3")
        assert operator.post("signals/A1/unblock").is_success
        both_show("None.")
        wait_for(lambda: box.stage.energised(box.stage.site.signals["A1"].proceed))
