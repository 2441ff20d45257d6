"""Which station each stop of a GTFS feed belongs to."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from statistics import fmean

from specs.files.table_file import Record
from specs.formats.timetables.feed import Feed
from specs.formats.timetables.plan import Station
from specs.formats.timetables.stretches import apart_m

NEAR_M = 300
"""Staggered platforms lie a train's length apart."""
_MOST_OF_ONE_NAME = 200
_SIDE = re.compile(
    r"[\s,(-]+((north|south|east|west|in|out)bound|[nsew]b|(platform|track|gleis) ?[0-9]+[a-z]?)"
    r"( platform)?\)?$",
    re.IGNORECASE,
)


class Stops:
    """`used` are the stops that a train calls at on any day, so that every day gets the same
    stations. Those with no parent are joined, unless `join` is false."""

    def __init__(self, feed: Feed, used: Collection[str], join: bool) -> None:
        optional = ["stop_name", "stop_lat", "stop_lon", "parent_station", "platform_code"]
        self._rows = {row["stop_id"]: row for row in feed.rows("stops.txt", ["stop_id"], optional)}
        self._parents = {key: row.get("parent_station") for key, row in self._rows.items()}
        self._made: dict[str, Station] = {}
        self.joined: dict[str, list[str]] = {}
        """By station, the stops that the feed did not say belong to it."""
        if join:
            self._join(sorted(self._rows.keys() & used))
        self._codes = Counter(
            (self._parents[key], row.get("platform_code")) for key, row in self._rows.items()
        )

    def of(self, call: Record) -> tuple[str, str]:
        """Its station and platform."""
        stop = self._known(call, call["stop_id"])
        key, code = stop["stop_id"], stop.get("platform_code")
        if (parent := self._parents[key]) and parent not in self._made:
            self._known(stop, parent)
        return parent or key, key if parent and self._codes[parent, code] > 1 else code

    def station(self, key: str, platforms: dict[str, str]) -> Station:
        if made := self._made.get(key):
            return Station(made.name, made.position, platforms)
        row = self._rows[key]
        return Station(row.get("stop_name") or key, _position(row), platforms)

    def _join(self, used: list[str]) -> None:
        parents = {self._parents[key] for key in used} & self._rows.keys()
        named = defaultdict[str, dict[str, tuple[float, float]]](dict)
        for key in (*sorted(parents), *(key for key in used if not self._parents[key])):
            if (name := self._name(key)) and (position := _position(self._rows[key])):
                named[unicodedata.normalize("NFKC", name).casefold().rstrip(".")][key] = position
        # A name that hundreds of stops share is a placeholder.
        for places in (some for some in named.values() if len(some) <= _MOST_OF_ONE_NAME):
            for group in _near_one_another(places):
                given = [key for key in group if key in parents]
                loose = [key for key in group if key not in parents]
                if len(group) > 1 and len(given) <= 1:
                    station = given[0] if given else self._make({k: places[k] for k in loose})
                    self.joined[station] = loose
                    self._parents |= dict.fromkeys(loose, station)

    def _make(self, places: dict[str, tuple[float, float]]) -> str:
        name = self._name(first := min(places))
        key = re.sub(r"\W+", "-", name.casefold()).strip("-") or first
        while key in self._rows or key in self._made:
            key += f"-{first}"
        lat, lon = (round(fmean(some), 6) for some in zip(*places.values(), strict=True))
        self._made[key] = Station(name, (lat, lon))
        return key

    def _name(self, key: str) -> str:
        return _SIDE.sub("", " ".join(self._rows[key].get("stop_name")[:200].split()))

    def _known(self, user: Record, key: str) -> Record:
        if key not in self._rows:
            raise user.fault(f"stops.txt has no stop {key}")
        return self._rows[key]


def _near_one_another(places: dict[str, tuple[float, float]]) -> Iterator[list[str]]:
    left = dict(places)
    while left:
        left.pop(first := min(left))
        group = [first]
        for key in group:  # Grows as it is read.
            near = [other for other, at in left.items() if apart_m(places[key], at) <= NEAR_M]
            group += near
            left = {other: at for other, at in left.items() if other not in near}
        yield sorted(group)


def _position(stop: Record) -> tuple[float, float] | None:
    if not stop.get("stop_lat"):
        return None
    lat, lon = (
        stop.read(c, lambda text: float(text.replace(",", "."))) for c in ("stop_lat", "stop_lon")
    )
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise stop.fault(f"lat {lat}, lon {lon} is not on the earth; check their order")
    return lat, lon
