"""Reads the course of a line, from GeoJSON or a GTFS shape."""

from pathlib import Path

from specs.errors import InputError
from specs.files.explanations import suggestion
from specs.files.json_file import features_of
from specs.files.table_file import number
from specs.formats.timetables.feed import Feed
from specs.site.line import Points, checked_points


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
