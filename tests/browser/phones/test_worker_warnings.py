"""A party's phone at 23 km, with the browser's own receiver, which reports only changes."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from specs.track.chainage import Chainage
from tests.support.processes import wait_for
from tests.support.services.pages import signed_in, sound
from tests.support.services.served import SITE, served
from tests.support.services.workers import LEND_VOICE, LINE, each_moment, fix_at
from tests.support.sites.quick_line import QUICK_LINE

pytestmark = pytest.mark.slow

# While `deaf` the receiver gives nothing. It gives those in `first` before each true fix.
WATCH_RECEIVER = """{
  Object.assign(window, { watches: new Set(), woken: 0, deaf: false, first: [] });
  const gps = navigator.geolocation;
  const [watch, clear] = [gps.watchPosition.bind(gps), gps.clearWatch.bind(gps)];
  gps.watchPosition = (take, ...more) => {
    const id = watch((fix) => deaf || [...first, fix].forEach(take), ...more);
    return watches.add(id), woken++, id;
  };
  gps.clearWatch = (id) => (watches.delete(id), clear(id));
  gps.getCurrentPosition = () => woken++;
}"""
RECORD_STAGES = """() => {
  window.stages = new Set();
  new MutationObserver(() => stages.add(document.body.dataset.stage))
    .observe(document.body, { attributeFilter: ["data-stage"] });
}"""
# Afterwards `counted` gives each reading of the clock, with its time, and last the alarm's.
RECORD_COUNT = """() => {
  const seen = [];
  window.counted = new Promise((done) => setInterval(() => {
    const shown = document.getElementById("clock").textContent;
    if (document.body.dataset.stage === "alarm") done([seen, performance.now()]);
    else if (shown) seen.push([shown, performance.now()]);
  }, 100));
}"""


class AtWork:
    def __init__(self, browser, box, locale="en-GB"):
        self.feed, self.operator = box.client("admin"), box.client("operator")
        self.context = browser.new_context(
            base_url=box.url,
            locale=locale,
            viewport={"width": 390, "height": 780},
            permissions=["geolocation"],
        )
        self.context.add_init_script(WATCH_RECEIVER + LEND_VOICE)
        console = signed_in(browser, box).context
        self.context.add_cookies(console.cookies())
        console.close()
        self.page = self.context.new_page()

    def start(self, track):
        self.page.goto("/worker")
        self.page.locator("[name=name]").fill("Gang 3")
        self.page.locator("[name=track]").select_option(track)
        self.page.locator("#sound-check").click()
        self.page.locator("[name=heard]").check()
        self.page.locator("#begin").click()
        self.reaches("quiet")

    def walk_to(self, km):
        self.context.set_geolocation({"latitude": 0, "longitude": fix_at(km)["lon"], "accuracy": 5})

    def tell(self, kind, **given):
        self.feed.post("describer/messages", json=[{"type": kind, "area": "X", **given}])

    def step(self, left, entered, number="1A"):
        self.tell("step", description=number, **{"from": left, "to": entered})

    def reaches(self, stage):
        expect(self.page.locator("body")).to_have_attribute("data-stage", stage, timeout=60_000)

    def post_km(self):
        (party,) = self.operator.get("parties").json()
        return round((party["from_m"] + party["to_m"]) / 2000, 2)


@contextmanager
def at_work(browser, folder, km=23, locale="en-GB", **workers):
    line, workers = LINE | {"stations": {}}, {"alarm_before": "2 s", "silence": "10 s"} | workers
    with served(folder, f"{SITE}line: {line}\nworkers: {workers}\n") as box:
        party = AtWork(browser, box, locale)
        party.walk_to(km)
        with each_moment(lambda: party.tell("heartbeat")):
            party.start("d")
            yield party


def test_the_receiver_rests_on_an_empty_line_and_wakes_for_a_train(browser, tmp_path):
    with at_work(browser, tmp_path) as party:
        page = party.page
        page.wait_for_function("() => !watches.size")
        woken = page.evaluate("woken")
        page.evaluate(RECORD_STAGES)
        party.walk_to(23.02)
        page.wait_for_timeout(13_000)  # Longer than any fix counts as fresh.
        assert page.evaluate("[woken, watches.size, [...stages]]") == [woken, 0, ["quiet"]]
        assert party.post_km() == 23

        page.evaluate("first = [{ coords: { latitude: 0, longitude: 0, accuracy: 900 } }]")
        party.step("d20", "d22")
        page.wait_for_function(f"() => woken > {woken}")
        wait_for(lambda: party.post_km() == 23.02, "the new fix")
        page.wait_for_function("() => !watches.size")
        expect(page.locator("#causes")).to_be_empty()


def test_standing_still_loses_nothing_and_a_late_fix_lowers_no_warning(browser, tmp_path):
    with at_work(browser, tmp_path, km=22.1, quiet_fix="3 s") as party:
        page, causes = party.page, party.page.locator("#causes")
        page.evaluate(RECORD_STAGES)
        page.wait_for_function(f"() => woken > {page.evaluate('woken') + 4}", timeout=60_000)
        assert page.evaluate("[...stages]") == ["quiet"]

        page.evaluate("deaf = true")
        party.reaches("do-not-use")
        expect(causes).to_have_text("The GPS has not given your position in time.")
        expect(page.locator("[data-lamp=gps]")).to_have_attribute("data-state", "failed")
        wait_for(lambda: party.operator.get("parties").json()[0]["causes"] == ["late-fix"])
        sound(page)
        page.evaluate("deaf = false")
        party.reaches("quiet")

        party.step("d20", "d22")
        party.reaches("alarm")
        page.evaluate(RECORD_STAGES)
        party.context.set_offline(True)
        page.evaluate("deaf = true")
        expect(causes).to_contain_text("The GPS has not given your position in time.")
        assert page.evaluate("[...stages]") == ["alarm"]


@pytest.mark.parametrize(
    ("locale", "counted", "heading", "first", "second"),
    [
        (
            "en-GB",
            "Alarm in",
            "Train approaching.",
            "Down train 1A, on track d.",
            "Train 2B, on track d, direction not known.",
        ),
        (
            "ja-JP",
            "警報まで",
            "列車接近。",
            "下り 1A列車、線路 d。",
            "2B列車、線路 d、進行方向は不明。",
        ),
    ],
)
def test_the_clock_counts_to_the_alarm_which_names_each_train(
    browser, tmp_path, locale, counted, heading, first, second
):
    with at_work(browser, tmp_path, km=22.85, locale=locale, alarm_before="20 s") as party:
        page = party.page
        page.evaluate(RECORD_COUNT)
        party.step("d20", "d22")
        expect(page.locator("#counted")).to_have_text(counted)
        readings, alarm_ms = page.evaluate("counted")
        # 815 m at 20 m/s, less 5 s of feed delay, 2 s for the page and the warning itself.
        assert "0:05" < max(shown for shown, _ in readings) <= "0:13"
        assert min(shown for shown, _ in readings) <= "0:02"
        assert all(int(shown[2:]) - 2 < (alarm_ms - at_ms) / 1000 for shown, at_ms in readings)
        expect(page.locator("#named")).to_have_text(first)
        page.wait_for_function("text => said.includes(text)", arg=f"{heading} {first}")

        party.step("d26", "d22", "2B")
        expect(page.locator("#named")).to_contain_text(first)
        expect(page.locator("#named")).to_contain_text(second)
        page.wait_for_function("text => said.at(-1).includes(text)", arg=second)
        sound(page)


def test_the_count_waits_while_the_interlocking_holds_a_train_at_red(browser, tmp_path):
    # Such sluggish trains leave a busy machine some seconds to spare.
    text = QUICK_LINE.replace("longest_train: 60 m", "longest_train: 60 m, acceleration_mps2: 0.1")
    text = text.replace(
        "\nworkers:\n", "\nworkers:\n  red_signals: {braking_mps2: 0.3, overrun: 5 m}\n"
    )
    with served(tmp_path, text) as box:
        party, place = AtWork(browser, box), Chainage(box.stage.site.line).position(600)
        party.context.set_geolocation(
            {"latitude": place.lat, "longitude": place.lon, "accuracy": 5}
        )
        party.start("main")
        page, advice = party.page, party.page.locator("#advice")
        box.stage.loop.call_soon_threadsafe(box.stage.world.railway.send_train, "A1")
        expect(advice).to_contain_text("signal A1 is at red")
        expect(page.locator("#counted")).to_have_text("From the signal clearing, alarm in")
        page.evaluate(RECORD_STAGES)
        page.wait_for_timeout(20_000)  # With no signal, it would alarm after 16 s.
        assert page.evaluate("[...stages]") == ["countdown"]

        party.operator.post("routes/A1-A3/set").raise_for_status()
        expect(advice).not_to_contain_text("signal A1")
        wait_for(lambda: party.operator.post("routes/A3-B1/set").is_success)
        party.reaches("alarm")
        expect(page.locator("#named")).to_have_text(
            "Eastbound train with no number, on track main."
        )
