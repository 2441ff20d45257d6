"""NMEA 0183: bytes in, one reading for each time of fix out. No I/O and no clock."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import time

from pynmeagps import NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError

KNOT_MPS = 1852 / 3600
_FASTEST_MPS = 100
_LONGEST = 210
_SENTENCE = re.compile(
    rb"\$[A-OQ-Z][A-Z](RMC|GGA|GNS|GLL|VTG|HDT),[ -#%-)+-~]{0,200}\*[0-9A-Fa-f]{2}"
)
_POSITION = re.compile(rb",\d\d[0-5]\d(\.\d*)?,[NS],\d{3}[0-5]\d(\.\d*)?,[EW],")
# The others are estimated, entered by hand, simulated or absent.
_REAL_MODES, _REAL_QUALITIES = set("ADFRP"), {1, 2, 3, 4, 5, 9}


@dataclass
class Reading:
    """What one or more sentences say of one moment. Empty fields are None."""

    utc: time | None = None
    lat: float | None = None
    lon: float | None = None
    speed_mps: float | None = None
    course: float | None = None
    compass: float | None = None
    hdop: float | None = None
    void: bool = False
    """A sentence says that this is no real fix, and no other can overrule it."""
    kinds: set[str] = field(default_factory=set)

    @property
    def valid(self) -> bool:
        return not self.void and self.lat is not None


class Receiver:
    """Finds sentences by their own marks, so line endings and binary frames do not matter."""

    def __init__(self) -> None:
        self._rest = b""
        self._reading = Reading()
        self._unsent = False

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
            yield self._reading

    def _take(self, sentence: bytes, kind: str) -> Iterator[Reading]:
        try:
            message = NMEAReader.parse(sentence + b"\r\n")
        except (NMEAMessageError, NMEAParseError, NMEATypeError, ValueError):
            return
        said = (
            {key: value for key, value in vars(message).items() if value != ""} if message else {}
        )
        if kind in ("VTG", "HDT"):
            self._take_motion(said)
            return
        utc = said.get("time")
        if not isinstance(utc, time):
            return
        if utc != self._reading.utc:
            yield from self.flush()
            self._reading, self._unsent = Reading(utc, compass=self._compass()), True
        reading = self._reading
        reading.kinds.add(kind)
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
        self._take_motion(said)

    def _compass(self) -> float | None:
        """A compass keeps its own time, so its last word serves for one more fix."""
        return self._reading.compass if "HDT" in self._reading.kinds else None

    def _take_motion(self, said: dict[str, object]) -> None:
        reading = self._reading
        if (compass := _number(said.get("headingT"))) is not None:
            reading.compass = compass % 360
            reading.kinds.add("HDT")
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


def _real(kind: str, said: dict[str, object]) -> bool:
    if kind == "GGA":
        return said.get("quality") in _REAL_QUALITIES
    modes = set(str(said.get("posMode", "A"))) - {"N"}  # GNS has one for each constellation.
    return bool(modes) and modes <= _REAL_MODES and (kind == "GNS" or said.get("status") == "A")


def _number(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and 0 <= value < 1e6 else None
