"""One level crossing, as a vehicle's unit needs to know it."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field

from specs.physics.geodesy import angle_between

ANY = "any"
NO_POSITION, IMPOSSIBLE = "no position", "impossible position"
_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_DEGREES = r"(\d{1,3}(?:\.\d+)?)°?"

Edge = tuple[float, float, float, float]
"""A piece of road, towards the crossing: metres east and north of it, from and then to."""


@dataclass(frozen=True)
class Direction:
    """Of travel along one road."""

    degrees: float
    spread: float = 0
    """To either side."""
    one_way: bool = False

    def off_by(self, heading: float) -> float:
        apart = angle_between(heading, self.degrees)
        return max(0, (apart if self.one_way else min(apart, 180 - apart)) - self.spread)


@dataclass(frozen=True)
class Listed:
    id: str
    lat: float
    lon: float
    name: str = ""
    roads: str = ANY
    """As `directions_of` reads it."""
    tracks: tuple[tuple[float, float], ...] = ()
    """Where the road meets each track, east and north of the position."""
    approaches: tuple[Edge, ...] = ()
    track_bearing: float | None = None
    """Of the railway, from 0 up to 180."""


@dataclass
class Listing:
    crossings: list[Listed] = field(default_factory=list)
    withdrawn: list[Listed] = field(default_factory=list)
    """Those that are no longer level crossings, in case an earlier import had them."""
    skipped: Counter[str] = field(default_factory=Counter)
    joined: int = 0
    """Rows that are a further track of another crossing."""

    @property
    def rows(self) -> int:
        return len(self.crossings) + self.skipped.total() + self.joined

    def add(
        self,
        key: str,
        place: tuple[float, float] | str,
        name: str,
        roads: str,
        track: str,
        reason: str | None,
    ) -> None:
        """`place` is a latitude and a longitude, or why there is none."""
        if not isinstance(place, str) and not (abs(place[0]) <= 90 and abs(place[1]) <= 180):
            place = IMPOSSIBLE
        if isinstance(place, str) or place == (0, 0):
            self.skipped[reason or (place if isinstance(place, str) else NO_POSITION)] += 1
            return
        directions_of(roads)
        key = key or f"{place[0]:.6f},{place[1]:.6f}"
        one = Listed(key, *place, name, roads.strip() or ANY, track_bearing=_track_bearing(track))
        (self.withdrawn if reason else self.crossings).append(one)
        self.skipped.update([reason] if reason else [])


def directions_of(text: str) -> tuple[Direction, ...]:
    """Empty if any heading matches."""
    text = unicodedata.normalize("NFKC", text).upper().replace("–", "-")
    parts = [part.strip() for part in re.split(r"[;|/]", text) if part.strip()]
    if {"ANY", "COMPLEX", "UNKNOWN", "NA"} & set(parts):
        return ()
    return tuple(_direction(part) for part in parts)


def _track_bearing(text: str) -> float | None:
    """None where lines run in several directions, as at a junction."""
    try:
        ways = directions_of(text)
    except ValueError:
        raise ValueError(
            f"'{text[:40]}' is not a track bearing; write it like 75 or NE, or leave it empty"
        ) from None
    return ways[0].degrees % 180 if len(ways) == 1 else None


def _direction(text: str) -> Direction:
    way, one_way = re.subn(r"\s*ONE[- ]?WAY\s*", "", text)
    first, _, second = (part.strip() for part in way.partition("-"))
    if first in _POINTS and second in ("", _POINTS[_POINTS.index(first) - 4]):
        return Direction(45 * _POINTS.index(first), 22.5, bool(one_way))
    found = re.fullmatch(rf"{_DEGREES}(?:\s*-\s*{_DEGREES})?", way.replace(",", "."))
    if not found or max(float(found[1]), float(found[2] or 0)) > 360:
        raise ValueError(
            f"'{text[:40]}' is not a road direction; write it like 75, 350-10, NE, 90 one-way or "
            "any, with ; between roads"
        )
    spread = (float(found[2] or found[1]) - float(found[1])) % 360 / 2
    return Direction(float(found[1]) + spread, spread, bool(one_way))
