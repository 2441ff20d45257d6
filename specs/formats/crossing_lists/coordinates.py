"""Latitudes and longitudes, as people write them."""

import re
import unicodedata
from typing import Literal

from specs.files.table_file import number

Order = Literal["lat,lon", "lon,lat"]
Pair = tuple[float, float]

_MISSING = {"", "na", "n/a", "nan", "null", "none", "-", "#n/a", "point empty", "c(na, na)"}
_NUMBER = r"[+-]?\d+(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(
    rf"([NSEW]?)\s*({_NUMBER})\s*(?:°\s*(?:({_NUMBER})\s*['′]\s*(?:({_NUMBER})\s*[\"′']+)?)?)?\s*([NSEW]?)"
)
# Well-known text, and R's sf, both put x first.
_X_FIRST = re.compile(r"(?:SRID=4326;)?(?:POINT\s*Z?|C)\s*\(\s*([^\s,]+)[\s,]+([^\s,)]+)[^)]*\)")


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def degrees(cell: str) -> float:
    """Decimal, or with minutes and seconds; signed, or with the hemisphere's letter."""
    if not (found := _SEXAGESIMAL.fullmatch(_plain(cell))):
        return number(cell)
    whole, minutes, seconds = (number(found[n] or "0") for n in (2, 3, 4))
    if max(minutes, seconds) >= 60:
        raise ValueError(f"'{cell[:40]}' has 60 minutes or seconds, or more")
    negative = found[2].startswith("-") or (found[1] or found[5]) in ("S", "W")
    return (abs(whole) + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def pair(cell: str) -> tuple[Pair, Order | None]:
    """The two numbers as written, and their order if the cell shows it."""
    text = _plain(cell)
    if found := _X_FIRST.fullmatch(text):
        return (number(found[1]), number(found[2])), "lon,lat"
    text = text.strip("()[] ")
    for separator in (
        r"\s*[;/|]\s*",
        r"\s*,\s+",
        r",",
        r"(?<=[NSEW])\s+(?=\d)",
        r"\s+(?=[NSEW]\s*\d)",
        r"\s+",
    ):
        if len(parts := re.split(separator, text)) == 2:
            first, second = map(degrees, parts)
            if re.search("[NS]", parts[0]) or abs(second) > 90 >= abs(first):
                return (first, second), "lat,lon"
            if re.search("[NS]", parts[1]) or abs(first) > 90 >= abs(second):
                return (first, second), "lon,lat"
            return (first, second), None
    raise ValueError(f"'{cell[:40]}' is not a pair of coordinates")


def _plain(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell.replace("º", "°")).replace("−", "-").upper().strip()
