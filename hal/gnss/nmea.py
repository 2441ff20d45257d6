"""NMEA 0183: bytes in, one reading for each time of fix out. No I/O and no clock."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import time

from pynmeagps import NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError

KNOT_MPS = 1852 / 3600
_FASTEST_MPS = 100
_LONGEST = 210
_SENTENCE = re.compile(
    rb"\$[A-OQ-Z][A-Z](RMC|GGA|GNS|GLL|VTG|HD[GMT]),[ -#%-)+-~]{0,200}\*[0-9A-Fa-f]{2}"
)
_POSITION = re.compile(rb",\d\d[0-5]\d(\.\d*)?,[NS],\d{3}[0-5]\d(\.\d*)?,[EW],")
# The others are estimated, entered by hand, simulated or absent.
_REAL_MODES, _REAL_QUALITIES = set("ADFRP"), {1, 2, 3, 4, 5, 9}
# gpsd's pseudonmea.c gives this quality to dead reckoning with satellites as well as without, and
# its RMC has no mode. Only the count of satellites in use tells the two apart.
_ESTIMATED_QUALITY = 6
# Fewer satellites cannot fix a position by themselves, whatever dilution is claimed.
_ENOUGH_SATELLITES, _DOP_WITH_FEWER = 4, 5.0
COMPASS_LASTS_S = 2.0
DAY_S = 86_400


@dataclass(frozen=True)
class Compass:
    """Where the vehicle points, which need not be where it goes."""

    degrees: float
    true: bool
    """Otherwise it is magnetic, since nothing has given the variation."""


@dataclass
class Reading:
    """What one or more sentences say of one moment. Empty fields are None."""

    utc: time | None = None
    lat: float | None = None
    lon: float | None = None
    speed_mps: float | None = None
    course: float | None = None
    compass: Compass | None = None
    hdop: float | None = None
    void: bool = False
    """A sentence says that this is no real fix, and no other can overrule it."""

    @property
    def valid(self) -> bool:
        return not self.void and self.lat is not None


class Receiver:
    """Finds sentences by their own marks, so line endings and binary frames do not matter."""

    def __init__(self) -> None:
        self._rest = b""
        self._reading = Reading()
        self._unsent = False
        self._headings: dict[str, tuple[time | None, float]] = {}
        """By sentence: the time of the fix that it followed, and its heading."""
        self._variation: float | None = None

    def feed(self, data: bytes) -> Iterator[Reading]:
        """Yields each reading as the next begins."""
        data, end = self._rest + data, 0
        for found in _SENTENCE.finditer(data):
            end = found.end()
            yield from self._take(found[0], found[1].decode())
        self._rest = data[max(end, len(data) - _LONGEST) :]

    def flush(self) -> Iterator[Reading]:
        """For when the receiver pauses, or ends."""
        if self._unsent:
            self._unsent = False
            self._reading.compass = self._compass()
            yield self._reading

    def _take(self, sentence: bytes, kind: str) -> Iterator[Reading]:
        try:
            message = NMEAReader.parse(sentence + b"\r\n")
        except (NMEAMessageError, NMEAParseError, NMEATypeError, ValueError):
            return
        said = (
            {key: value for key, value in vars(message).items() if value != ""} if message else {}
        )
        if kind.startswith("HD"):
            self._take_heading(kind, said)
            return
        if kind == "VTG":
            self._take_motion(said)
            return
        utc = said.get("time")
        if not isinstance(utc, time):
            return
        if utc != self._reading.utc:
            yield from self.flush()
            self._reading, self._unsent = Reading(utc), True
            self._headings = {
                key: (utc if then is None else then, degrees)
                for key, (then, degrees) in self._headings.items()
                if then is None or seconds_between(then, utc) <= COMPASS_LASTS_S
            }
        reading = self._reading
        lat, lon = said.get("lat"), said.get("lon")
        if (
            _real(kind, said)
            and _POSITION.search(sentence)
            and isinstance(lat, float)
            and isinstance(lon, float)
            and 0 < max(abs(lat) / 90, abs(lon) / 180) <= 1
        ):
            if kind == "RMC" or reading.lat is None:
                reading.lat, reading.lon = lat, lon
        else:
            reading.void = True
        reading.hdop = _number(said.get("HDOP")) or reading.hdop
        if said.get("quality") == _ESTIMATED_QUALITY and _satellites(said) < _ENOUGH_SATELLITES:
            reading.hdop = max(reading.hdop or 0, _DOP_WITH_FEWER)
        # Receivers that have no model of the variation often write 0.
        self._variation = _easterly(said, "mv") or self._variation
        self._take_motion(said)

    def _take_heading(self, kind: str, said: dict[str, object]) -> None:
        degrees = _number(said.get("headingT", said.get("headingM")))
        if degrees is None or degrees > 360:
            self._headings.pop(kind, None)
            return
        self._variation = _easterly(said, "variation") or self._variation
        self._headings[kind] = self._reading.utc, degrees + _easterly(said, "deviation")

    def _compass(self) -> Compass | None:
        if "HDT" in self._headings:
            return Compass(self._headings["HDT"][1] % 360, true=True)
        if magnetic := self._headings.get("HDG") or self._headings.get("HDM"):
            degrees = magnetic[1] + (self._variation or 0)
            return Compass(degrees % 360, true=self._variation is not None)
        return None

    def _take_motion(self, said: dict[str, object]) -> None:
        reading = self._reading
        if said.get("posMode") == "N":
            return
        knots, course = (
            _number(said.get(a, said.get(b))) for a, b in (("spd", "sogn"), ("cog", "cogt"))
        )
        # RMC carries its own time, where VTG may belong to the fix before or after.
        if knots is not None and ("spd" in said or reading.speed_mps is None):
            reading.speed_mps = knots * KNOT_MPS
            reading.void |= reading.speed_mps > _FASTEST_MPS
        if course is not None and ("cog" in said or reading.course is None):
            reading.course = course % 360


def seconds_between(earlier: time, later: time) -> float:
    """Through midnight, if need be."""
    first, second = (
        3600 * one.hour + 60 * one.minute + one.second + one.microsecond / 1e6
        for one in (earlier, later)
    )
    return (second - first) % DAY_S


def _real(kind: str, said: dict[str, object]) -> bool:
    if kind == "GGA":
        quality = said.get("quality")
        return (
            _satellites(said) > 0 if quality == _ESTIMATED_QUALITY else quality in _REAL_QUALITIES
        )
    # GNS has a mode for each constellation, and one that is in use is enough.
    modes = set(str(said.get("posMode", "A"))) - {"N", "E"}
    return bool(modes) and modes <= _REAL_MODES and (kind == "GNS" or said.get("status") == "A")


def _satellites(said: dict[str, object]) -> float:
    return _number(said.get("numSV")) or 0


def _easterly(said: dict[str, object], key: str) -> float:
    """A deviation or a variation, as it is added to a heading; 0 if it is not given."""
    # gpsd writes a westerly variation with a minus sign as well as its W.
    degrees, sign = said.get(key), {"E": 1, "W": -1}.get(str(said.get(f"{key}EW")), 0)
    return sign * abs(degrees) if isinstance(degrees, int | float) and abs(degrees) <= 180 else 0


def _number(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and 0 <= value < 1e6 else None
