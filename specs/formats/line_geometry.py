"""Reads the course of a line, from GeoJSON or a GTFS shape."""

from pathlib import Path

from specs.errors import InputError
from specs.files.explanations import suggestion
from specs.files.json_file import features_of
from specs.files.table_file import number
from specs.formats.timetables.feed import Feed

MOST_POINTS = 200_000
Points = tuple[tuple[float, float], ...]
"""Longitude, then latitude, as in GeoJSON."""


def checked_points(given: object) -> Points:
    try:
        points = [(float(p[0]), float(p[1])) for p in given] if isinstance(given, list) else []
    except (TypeError, ValueError, LookupError, OverflowError):
        points = []
    if len(set(points)) < 2 or len(points) > MOST_POINTS:
        raise ValueError(f"a line is 2 to {MOST_POINTS} points, each [longitude, latitude]")
    if not all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in points):
        raise ValueError("a point is [longitude, latitude] in degrees, in that order")
    return tuple(p for n, p in enumerate(points) if not n or p != points[n - 1])


def read_geojson(path: Path) -> Points:
    lines: list[object] = []
    for feature in features_of(path):
        match feature.get("geometry"):
            case {"type": "LineString", "coordinates": points}:
                lines.append(points)
            case {"type": "MultiLineString", "coordinates": list(parts)}:
                lines += parts
    if len(lines) != 1:
        raise InputError.at(
            path, None, f"it has {len(lines)} lines; merge them into one LineString"
        )
    return checked_points(lines[0])


def read_shape(feed: Path, shape: str) -> Points:
    columns = ("shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
    rows, shapes = [], set()
    for row in Feed(feed).rows("shapes.txt", columns):
        shapes.add(row["shape_id"])
        if row["shape_id"] == shape:
            rows.append([row.read(column, number) for column in reversed(columns[1:])])
    if not rows:
        hint = suggestion(shape, sorted(shapes))
        raise InputError.at(feed, None, f"there is no shape '{shape}'; {hint}")
    return checked_points([row[1:] for row in sorted(rows)])
