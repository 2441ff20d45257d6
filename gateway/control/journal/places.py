"""Which crossings and stations an entry is about, by the names that people know them by.

It goes by the keys in an entry and never by a channel, so it serves older journals too.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from gateway.control.journal.entries import Entry, Kind
from gateway.control.journal.standing import STEP
from specs.site import Site
from specs.site.station import Station
from statemachines.wiring.wire_names import Names

Part = tuple[str, str]
"""The site file's key for a kind of thing, and the key of one."""

# What the word after each of these names. After any other, it is a crossing or a section.
_NAMED_AFTER = {
    **dict.fromkeys(("station", "station-control"), "stations"),
    **dict.fromkeys(("route", "authority", "auto-working", "auto-request"), "routes"),
    **dict.fromkeys(("signal", "lamp", "overlap", "fourth-aspect", "indicator"), "signals"),
    **dict.fromkeys(("account", "token", "holder", "terminal", "party", "train"), ""),
    "points": "points",
    "ground-frame": "ground_frames",
}
_AT = re.compile(r"\bat ([^\s;,]+)")
_WORD_BEGINS = r"(?:^|[\s(\"'\u2019-]|\w[/.,])"


class Places:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._shown: dict[Part, dict[str, None]] = defaultdict(dict)
        for name, parts in _named(site):
            for part in parts:
                self._shown[part][name] = None
        names = Names(site)
        self._wires: dict[str, list[Part]] = defaultdict(list)
        for path, channel in site.channels():
            self._wires[names.of(channel)].append((str(path[0]), str(path[1])))

    def names_of(self, entry: Entry) -> list[str]:
        shown = (name for part in self._parts(entry) for name in self._shown.get(part, ()))
        return list(dict.fromkeys(shown))

    def called(self, text: str) -> Callable[[Entry], bool] | None:
        """Picks the entries about each place in whose name the text begins a word, if any."""
        if not (asked := _folded(text)):
            return None
        # Scripts with no capitals, such as Japanese, may have no spaces either.
        begins = "" if asked[0].isalpha() and not asked[0].islower() else _WORD_BEGINS
        pattern = re.compile(begins + re.escape(asked))
        every = {name for names in self._shown.values() for name in names}
        found = {name for name in every if pattern.search(_folded(name))}
        return (lambda entry: not found.isdisjoint(self.names_of(entry))) if found else None

    def _parts(self, entry: Entry) -> Iterator[Part]:
        if entry.kind in (Kind.INPUT, Kind.OUTPUT):
            key = entry.detail.partition(".")[0]
            yield from self._wires.get(entry.detail, [("crossings", key), ("stations", key)])
        elif entry.kind in (Kind.LINK, Kind.START, Kind.STOP, Kind.GAP, Kind.CHECKPOINT):
            return
        else:
            yield from self._in_subject(entry.subject.removeprefix("block/").split("/"))
        if entry.kind is Kind.ACTION:
            yield from (("crossings", key) for key in _AT.findall(entry.detail))
            if STEP in entry.value:
                yield from (("sections", berth) for berth in entry.value.split(STEP))

    def _in_subject(self, words: list[str]) -> Iterator[Part]:
        head, *rest = words
        if rest and head in _NAMED_AFTER:
            yield _NAMED_AFTER[head], rest[0]
        elif head in self._site.crossings:
            yield "crossings", head
        elif len(rest) == 1 and head == "section":
            yield "sections", rest[0]
        elif crossings := [word for word in rest[:2] if word in self._site.crossings]:
            yield "crossings", crossings[0]
        elif rest:
            yield ("stations" if rest[0] in self._site.stations else "sections"), rest[0]


def _named(site: Site) -> Iterator[tuple[str, Iterable[Part]]]:
    for key, crossing in site.crossings.items():
        near = [s for track in crossing.tracks for s in (*track.approach_a, *track.approach_b)]
        sections = [("sections", name) for name in (*crossing.road_sections, *near)]
        if crossing.name:
            yield crossing.name, [("crossings", key), *sections]
    for key, on_the_line in (site.line.stations if site.line else {}).items():
        if on_the_line.name and not (key in site.stations and site.stations[key].name):
            yield on_the_line.name, _of_station(site, key, site.stations.get(key, Station()))
    for key, station in site.stations.items():
        if station.name:
            yield station.name, _of_station(site, key, station)


def _of_station(site: Site, key: str, station: Station) -> Iterator[Part]:
    """Its routes with their signals, its platforms, and the points between them."""
    yield "stations", key
    yield from (("sections", name) for name in station.platforms.values())
    for name, route in station.routes.items():
        yield from (("routes", name), ("signals", route.entry))
        for points in (setting.points for setting in route.points):
            yield "points", points
            yield from (("sections", section) for section in site.points[points].sections)
            if frame := site.frame_of.get(points):
                yield "ground_frames", frame


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
