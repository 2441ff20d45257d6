"""Crossings from a CSV or xlsx list, the US inventory included."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from specs.errors import InputError
from specs.files.table_file import Record, parse_table
from specs.files.text import read_bytes
from specs.formats.crossing_lists import attributes, coordinates
from specs.formats.crossing_lists.coordinates import Order, Pair, is_missing
from specs.formats.crossing_lists.record import IMPOSSIBLE, NO_POSITION, Listing

MOST_BYTES = 512 * 2**20

_NAMED = [
    (lat + unit, lon + unit)
    for unit in ("", " deg", " dd", " wgs84", " n")
    for lat, lon in (("latitude", "longitude"), ("lat", "lon"), ("lat", "lng"), ("lat", "long"))
]
_NAMED += [("緯度", "経度"), ("breite", "länge"), ("latitud", "longitud")]
_COMBINED: dict[str, Order | None] = {
    **dict.fromkeys(
        ("lat lon", "lat long", "lat lng", "latitude longitude", "緯度経度"), "lat,lon"
    ),
    **dict.fromkeys(("lon lat", "long lat", "lng lat", "longitude latitude"), "lon,lat"),
    **dict.fromkeys(
        (
            "geometry",
            "geom",
            "the geom",
            "wkt",
            "coordinates",
            "coords",
            "gps",
            "position",
            "location",
            "座標",
        )
    ),
}
_UNNAMED = [("y", "x"), ("point y", "point x")]


@dataclass(frozen=True)
class Columns:
    """Where the file's headings do not say."""

    position: Sequence[str] = ()
    """Those of the latitude and the longitude, or the one that holds both."""
    order: Order | None = None


def read_list(path: Path, given: Columns) -> Listing:
    choices: list[Sequence[str]] = [*_NAMED, *([one] for one in _COMBINED), *_UNNAMED]
    choices = [given.position] if given.position else choices
    headings = (*attributes.HEADINGS, *(one for choice in choices for one in choice))
    table = parse_table(
        read_bytes(path, MOST_BYTES), path, dict.fromkeys(headings, ()), (), choices
    )
    columns = next(choice for choice in choices if table.columns >= set(choice))
    rows, listing = list(table.rows), Listing()
    places = (
        _apart(rows, *columns) if len(columns) > 1 else _combined(rows, columns[0], given.order)
    )
    for row, place in zip(rows, places, strict=True):
        key, name, roads, track = (
            attributes.first(row.cells, one) for one in attributes.DESCRIPTION
        )
        try:
            listing.add(key, place, name, roads, track, attributes.why_skipped(row.cells))
        except ValueError as error:
            raise row.fault(str(error)) from None
    if listing.skipped[IMPOSSIBLE] > listing.rows / 2:
        raise InputError.at(
            path,
            table.line,
            f"most of {' and '.join(columns)} are not latitude and longitude in degrees; "
            "see whether they are swapped, or projected",
        )
    return replace(listing, skipped=+listing.skipped)


def _apart(rows: list[Record], lat: str, lon: str) -> Iterator[Pair | str]:
    for row in rows:
        if is_missing(row.get(lat)) or is_missing(row.get(lon)):
            yield NO_POSITION
            continue
        try:
            yield coordinates.degrees(row[lat]), coordinates.degrees(row[lon])
        except ValueError:
            yield IMPOSSIBLE


def _combined(rows: list[Record], column: str, order: Order | None) -> list[Pair | str]:
    places: list[Pair | str] = []
    shown: dict[Order, Record] = {}
    for row in rows:
        try:
            place, its_order = coordinates.pair(row.get(column))
        except ValueError:
            places.append(NO_POSITION if is_missing(row.get(column)) else IMPOSSIBLE)
            continue
        places.append(place)
        if its_order:
            shown.setdefault(its_order, row)
    stated = order or _COMBINED.get(column)
    if not (stated or shown) and any(not isinstance(place, str) for place in places):
        raise rows[0].fault(
            f"{column} could be latitude first or longitude first; "
            "give --order lat,lon or --order lon,lat"
        )
    chosen = stated or next(iter(shown), "lat,lon")
    for other in shown.keys() - {chosen}:
        raise shown[other].fault(f"this row is {other}, but the order is {chosen}; use one order")
    return [p if isinstance(p, str) or chosen == "lat,lon" else (p[1], p[0]) for p in places]
