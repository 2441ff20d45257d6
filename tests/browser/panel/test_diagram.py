"""The signalling diagram as a browser draws it."""

import pytest
from playwright.sync_api import expect

from specs.examples import CROSSING_SITE, DEMO_SITE, TERMINUS_SITE
from specs.site_file import load_site, parse_site
from tests.specs.track.sketches import site_text
from tests.support.needs import ROOT
from tests.support.services.diagrams import PUBLIC, at_rest, crowded, imported, light, show
from tests.support.sites.crossings import CHAIN_ONLY, FULL
from tests.support.sites.signalled import FOUR, HOME_AND_STARTER, signalled

OVERLAPS = (ROOT / "tests/support/services/overlaps.js").read_text()
INDICATED = {"A": "indicators: {B: {show: p.do#}}"}


def style(part, *keys):
    return part.first.evaluate("(e, keys) => keys.map(k => getComputedStyle(e)[k])", list(keys))


def overlaps_in(page, site):
    show(page, site)
    light(page, crowded(site))
    texts, found = page.evaluate(OVERLAPS)
    assert texts > 2 * len(site.sections) + len(site.signals)
    assert page.page_errors() == []
    return found


def test_no_label_of_an_example_lies_on_anything(browser):
    page, by_rows = browser.new_page(), ROOT / "tests/scenarios/station/site.yaml"
    sites = [*map(load_site, (TERMINUS_SITE, DEMO_SITE, CROSSING_SITE, by_rows))]
    sites += [
        *map(parse_site, (FULL, CHAIN_ONLY)),
        signalled(FOUR, aspects={"A": 4}, keys=INDICATED),
    ]
    assert [found for site in sites for found in overlaps_in(page, site)] == []
    page.evaluate("diagram.querySelector('[data-signal] .label').setAttribute('x', -13)")
    assert page.evaluate(OVERLAPS)[1] != []


@pytest.mark.parametrize("file", PUBLIC)
def test_no_label_of_a_real_station_lies_on_anything(browser, file):
    assert overlaps_in(browser.new_page(), imported(file)) == []


def test_a_double_yellow_an_indicator_and_a_worked_distant_are_lit(browser):
    page, site = browser.new_page(), signalled(FOUR, aspects={"A": 4}, keys=INDICATED)
    show(page, site)
    status, signal = at_rest(site), page.locator("[data-signal=A]")
    status["interlocking"]["signals"]["A"] = "yellow"
    light(page, status)
    expect(signal).to_have_attribute("aria-label", "signal A, yellow, indicator out")
    expect(signal.get_by_text("Y", exact=True).filter(visible=True)).to_have_count(1)
    status["interlocking"]["double_yellow"] = ["A"]
    status["machines"]["indicator/A/B"] = "lit"
    light(page, status)
    expect(signal).to_have_attribute("aria-label", "signal A, double yellow, indicator B")
    expect(signal.get_by_text("Y", exact=True).filter(visible=True)).to_have_count(2)
    assert style(signal.locator(".second circle"), "fill") == style(signal.locator(".lamp"), "fill")
    expect(signal.locator(".indicator")).to_have_text("B")

    site = signalled(HOME_AND_STARTER, rest="distants:\n  D: {clear: p.do70}\n")
    show(page, site)
    status, distant, fills = at_rest(site), page.locator("[data-distant=D]"), set()
    for aspect, letter in (("yellow", "Y"), ("green", "G"), ("unknown", "?")):
        status["interlocking"]["distants"]["D"] = aspect
        light(page, status)
        expect(distant.locator(".letter")).to_have_text(letter)
        fills.update(style(distant.locator(".lamp"), "fill"))
    assert len(fills) == 3


def test_the_terminus_shows_each_state_in_place_and_forgets_all_when_contact_is_lost(browser):
    page, site = browser.new_page(), load_site(TERMINUS_SITE)
    show(page, site)
    status = at_rest(site)
    now, home = status["interlocking"], page.locator("[data-signal=E3]")
    call_on = home.locator(".subsidiary .go")
    normal, reverse = (page.locator(f"[data-blade='1:{lie}']") for lie in ("normal", "reverse"))
    light(page, status)
    assert (
        style(call_on, "stroke") == style(reverse, "stroke") == ["none"] != style(normal, "stroke")
    )

    now["subsidiaries"]["E3"], now["locked"]["west"] = "proceed", "route"
    status["trains"] = {"neck": "<b>1"}
    status["countdowns"] = {"signal/E1": {"what": "approach release", "seconds": 27}}
    light(page, status)
    white = ["rgb(255, 255, 255)"]
    assert style(call_on, "stroke") == style(normal, "stroke") == white
    assert style(page.locator("[data-needs='1:reverse']:not([data-blade])"), "stroke") != white
    expect(home).to_have_attribute("aria-label", "signal E3, red, subsidiary proceed")
    expect(page.locator("[data-berth]").filter(visible=True)).to_have_text(["<b>1"])
    expect(page.locator("[data-signal=E1] .countdown")).to_have_text("27s")

    now["points"]["1"]["lie"] = "moving"
    light(page, status)
    flashing = (normal, reverse, page.locator("[data-signal=E1] .head"))
    assert [style(part, "animationName") for part in flashing] == [["blink"]] * 3
    page.emulate_media(reduced_motion="reduce")
    assert page.evaluate("document.getAnimations().length") == 0
    assert style(normal, "strokeDasharray") == style(reverse, "strokeDasharray") != ["none"]

    touched = """status => {
      const watcher = new MutationObserver(() => {});
      watcher.observe(diagram, {subtree: true, attributes: true, childList: true});
      light(status);
      return [...new Set(watcher.takeRecords().map((one) => one.target.dataset.section))];
    }"""
    status["sections"]["spur"] = "occupied"
    assert page.evaluate(touched, status) == ["spur"]

    light(page, None)
    current = "[data-state]:not([data-state=unknown]), [data-train], [data-aside], [data-lie=set]"
    expect(page.locator("#diagram").locator(current)).to_have_count(0)
    expect(page.locator("[data-signal=E1] .countdown")).to_be_empty()


def test_a_route_lights_only_its_own_way_over_a_diamond(browser):
    tracks = (
        f"open end {n}W | section {n}a, 400 m | signal {n} forward | section {n}b, 50 m | {middle}"
        f"| section {n}c, 300 m | buffer {n}E"
        for n, middle in (("U", "section x, 20 m, diamond X"), ("V", "across X forward"))
    )
    page, site = browser.new_page(), parse_site(site_text(*tracks))
    show(page, site)
    status, ways = at_rest(site), page.locator("[data-section=x] .rail")
    status["interlocking"]["locked"]["x"] = "route"
    white = """ways => ways.filter(way => getComputedStyle(way).stroke === "rgb(255, 255, 255)")
      .map(way => way.getBBox().height > 0)"""
    for routes, sloping in ((["U-UE"], [False]), (["V-VE"], [True]), ([], [False, True])):
        status["interlocking"]["routes"] = dict.fromkeys(routes, "locked")
        light(page, status)
        assert sorted(ways.evaluate_all(white)) == sloping
