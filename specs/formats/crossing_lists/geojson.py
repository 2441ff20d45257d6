"""Crossings as GeoJSON points. What we export comes back whole."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

from pydantic import Field, TypeAdapter

from specs.errors import InputError
from specs.files.json_file import features_of
from specs.files.table_file import heading_key, number
from specs.formats.crossing_lists import attributes
from specs.formats.crossing_lists.record import IMPOSSIBLE, NO_POSITION, Listed, Listing

_Offset = Annotated[float, Field(ge=-5000, le=5000)]
_TRACKS = TypeAdapter(tuple[tuple[_Offset, _Offset], ...])
_APPROACHES = TypeAdapter(tuple[tuple[_Offset, _Offset, _Offset, _Offset], ...])
_HEADINGS = {heading_key(heading): heading for heading in attributes.HEADINGS}


def read_points(path: Path) -> Listing:
    listing = Listing()
    for place, feature in enumerate(features_of(path), 1):
        try:
            _take(listing, feature)
        except (ValueError, OverflowError) as error:
            raise InputError.at(path, None, f"feature {place}: {str(error)[:300]}") from None
    if listing.skipped.get(IMPOSSIBLE, 0) > listing.rows / 2:
        raise InputError.at(
            path, None, "most of its points are not [longitude, latitude] in degrees"
        )
    return listing


def _take(listing: Listing, feature: dict[str, object]) -> None:
    given = feature.get("properties")
    given = {"id": feature.get("id")} | (given if isinstance(given, dict) else {})
    cells = {
        _HEADINGS[key]: str(value).encode(errors="replace").decode()
        for name, value in given.items()
        if value is not None and (key := heading_key(name)) in _HEADINGS
    }
    place: tuple[float, float] | str
    match feature.get("geometry"):
        case {"type": "Point", "coordinates": [int() | float() as lon, int() | float() as lat, *_]}:
            place = float(lat), float(lon)
        case {"type": "Point", "coordinates": [str(east), str(north), *_]}:
            place = (number(north), number(east)) if east and north else NO_POSITION
        case None | {"coordinates": []}:
            place = NO_POSITION
        case _:
            place = "not a point"
    key, name, roads, track = (attributes.first(cells, one) for one in attributes.DESCRIPTION)
    count = len(listing.crossings)
    listing.add(key, place, name, roads, track, attributes.why_skipped(cells))
    if len(listing.crossings) > count and isinstance(given.get("approaches"), list):
        listing.crossings[-1] = replace(
            listing.crossings[-1],
            tracks=_TRACKS.validate_python(given.get("tracks", ())),
            approaches=_APPROACHES.validate_python(given["approaches"]),
        )


def as_geojson(crossings: Iterable[Listed]) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for place, one in enumerate(crossings):
        properties = {key: value for key, value in asdict(one).items() if value not in ((), None)}
        point = {"type": "Point", "coordinates": [properties.pop("lon"), properties.pop("lat")]}
        feature = {"type": "Feature", "geometry": point, "properties": properties}
        yield "," * bool(place) + "\n" + json.dumps(feature, ensure_ascii=False)
    yield "\n]}\n"
