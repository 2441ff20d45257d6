"""An invented double line along the equator: a block every 2 km, and a station every 6 km."""

import json
import threading
from contextlib import contextmanager, suppress

import httpx

from gateway.services.workers.party import Party
from gateway.services.workers.trains.signals import Aspects
from gateway.services.workers.views import Briefing
from gateway.services.workers.watch import Watch
from specs.site.crossing import Position
from specs.site_file import parse_site

DEGREE_KM = 111.3195
LINE = {
    "geometry": [[0, 0], [40 / DEGREE_KM, 0]],
    "speed": "72 km/h",
    "overspeed_percent": 0,
    "longest_train": "200 m",
    "stations": {f"s{km}": {"from": f"{km} km", "to": f"{km + 2} km"} for km in range(0, 40, 6)},
    "tracks": {
        key: {"blocks": {f"X/{key}{km}": f"{km} km" for km in range(0, 40, 2)}, "to": "40 km"}
        for key in "du"
    },
}
# Headless Chromium has no voice, so one is lent to it.
LEND_VOICE = """
window.said = []; window.buzzes = 0;
navigator.vibrate = () => ++buzzes;
speechSynthesis.getVoices = () => ["en-GB", "ja-JP"].map((lang) => ({ lang, localService: true }));
speechSynthesis.speak = ({ text }) => said.push(text);
"""


def site_text(line=None, **more):
    return json.dumps(
        {"format": 1, "name": "Equator", "line": LINE | (line or {}), **more}, indent=1
    )


def fix_at(km, north_m=0, accuracy_m=1):
    return {"lat": north_m / 110_574, "lon": km / DEGREE_KM, "accuracy_m": accuracy_m}


@contextmanager
def each_moment(*calls):
    stop = threading.Event()

    def keep_calling():
        while not stop.wait(0.2):
            for call in calls:
                with suppress(httpx.TransportError):
                    call()

    (thread := threading.Thread(target=keep_calling)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


class Scene:
    """A party whose page reports, and a feed that beats, once a second unless they are cut.

    If `paced`, its receiver rests. The signals are as `aspects` has them.
    """

    def __init__(
        self, km=23, tracks="d", line=None, file="<site>", paced=False, signals=(), **more
    ):
        site = parse_site(site_text(line, **more), file)
        self.watch, self.now_s, self.cut, self.fix = (
            Watch(site.line, site.workers, signals=signals),
            0,
            set(),
            fix_at(km),
        )
        self.paced, self.aspects, self.fixes_s = paced, Aspects(), []
        self.party = Party(
            "p", "P", [*tracks], self.watch.survey(self.place, 1, [*tracks]), self.watch
        )
        self.wait(62)
        self.party.update(self.now_s, acknowledged=True)

    @property
    def place(self):
        return Position(lat=self.fix["lat"], lon=self.fix["lon"])

    def wait(self, seconds):
        for _ in range(seconds):
            self.now_s += 1
            if "feed" not in self.cut:
                self.watch.feeds.heard("X", 0, self.now_s)
            self.watch.signals.follow(self.aspects, self.now_s)
            if "page" not in self.cut:
                self.party.report(self.now_s, paced=self.paced)
            if "gps" not in self.cut and self.party.wants_fix(self.now_s):
                self.party.fix(self.place, self.fix["accuracy_m"], self.now_s)
                self.fixes_s.append(self.now_s)
            self.party.update(self.now_s)
        return self.party.heard.stage

    def until(self, stage, most_s=1000):
        """The seconds that it takes to get there."""
        return next(s for s in range(1, most_s) if self.wait(1) == stage)

    def step(self, left, entered, number="1A"):
        names = (name and f"X/{name}" for name in (left, entered))
        self.watch.take_message("X", number, *names, 0, self.now_s)
        self.party.update(self.now_s)
        return self.party.heard.stage

    def read(self, occupied, unknown=()):
        blocks = self.watch.layout.blocks.keys() - set(unknown)
        reads = {name: "occupied" if name in occupied.split() else "clear" for name in blocks}
        self.watch.traffic.follow(reads, {}, self.now_s)
        return self.wait(1)

    @property
    def briefing(self):
        return Briefing.of(self.party, [], self.now_s)
