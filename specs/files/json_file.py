"""The one reader for JSON."""

import json
from pathlib import Path

from specs.errors import InputError
from specs.files.text import read_text

MOST_BYTES = 256 * 2**20


def read_json(path: Path) -> object:
    return parse_json(read_text(path, MOST_BYTES), path)


def parse_json(text: str, path: Path | str) -> object:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError.at(path, error.lineno, f"this is not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError.at(
            path, None, "this is nested too deeply, or a number is too long"
        ) from None


def features_of(path: Path) -> list[dict[str, object]]:
    """Of a GeoJSON file. A bare geometry counts as one feature."""
    data = read_json(path)
    if not isinstance(data, dict) or "type" not in data:
        raise InputError.at(path, 1, "this is not GeoJSON: it has no `type`")
    system = json.dumps(data.get("crs") or "CRS84")
    if not any(name in system for name in ("CRS84", "4326", "4269", "4258", "4612", "6668")):
        raise InputError.at(path, 1, "its `crs` is not longitude and latitude; export it as WGS 84")
    if data["type"] != "FeatureCollection":
        return [data if data["type"] == "Feature" else {"geometry": data}]
    found = data.get("features")
    if not isinstance(found, list) or not all(isinstance(one, dict) for one in found):
        raise InputError.at(path, 1, "`features` must be a list of features")
    return found
