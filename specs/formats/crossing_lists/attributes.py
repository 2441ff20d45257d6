"""What a row or a feature says besides its position. Of several spellings, the first counts."""

from collections.abc import Mapping, Sequence

from specs.formats.crossing_lists.coordinates import is_missing

ID = ("crossing id", "crossing number", "id", "osm id", "ref")
NAME = ("name", "crossing name", "street", "踏切名", "名称")
ROADS = ("roads", "road directions", "road direction", "road bearing", "bearing", "方位")
TRACK = ("track bearing", "track direction", "railway bearing", "rail bearing", "線路方位")
DESCRIPTION = (ID, NAME, ROADS, TRACK)
_CLOSED = ("crossing closed", "closed", "status")
_LEVEL = ("pos xing", "crossing position", "crossing position code")
_KIND = ("kind", "railway", "type")
_REASON = ("reason id",)
HEADINGS = (*ID, *NAME, *ROADS, *TRACK, *_CLOSED, *_LEVEL, *_KIND, *_REASON)

# The US inventory's codes say where the railway is, and so what the road has.
_LEVELS = {"2": "bridge", "rr under": "bridge", "3": "underpass", "rr over": "underpass"}
_FRA_CLOSED = "16"
_KINDS = {
    "bridge": "bridge",
    "overpass": "bridge",
    "underpass": "underpass",
    "tunnel": "underpass",
    "disused": "disused track",
    "abandoned": "disused track",
    "closed": "closed",
} | dict.fromkeys(
    ("switch", "signal", "station", "halt", "milestone", "buffer_stop"), "not a crossing"
)


def first(cells: Mapping[str, str], headings: Sequence[str]) -> str:
    return next((cells[one] for one in headings if not is_missing(cells.get(one, ""))), "")


def why_skipped(cells: Mapping[str, str]) -> str | None:
    closed = first(cells, _CLOSED[:2]).lower() in ("yes", "y", "true", "1")
    if closed or first(cells, _REASON) == _FRA_CLOSED:
        return "closed"
    words = (cells.get(heading, "").lower() for heading in ("status", *_KIND))
    by_word = next((_KINDS[word] for word in words if word in _KINDS), None)
    return _LEVELS.get(first(cells, _LEVEL).lower(), by_word)
