"""Writes a site with a layout again, with a table's rows in place of its own."""

from typing import Any

from specs.errors import InputError, Problem
from specs.files.explanations import suggestion
from specs.files.yaml_file import MOST_PROBLEMS, Document
from specs.files.yaml_text import yaml_text
from specs.formats.control_tables.reader import LISTS, RouteTable
from specs.site import Site
from specs.site.station import Route
from specs.track.derived.site import station_of
from specs.track.graph import Graph

_HEAD = "# The routes are a control table's, as written. `check` holds them to the layout.\n"


def site_text_with(table: RouteTable, document: Document, site: Site) -> str:
    """Raises InputError for a row that names what the site does not have."""
    assert site.layout
    assert isinstance(document.data, dict)
    if problems := [
        Problem(table.file, table.lines[name], f"route {name}: {fault}")
        for name, route in table.routes.items()
        for fault in _unknown(site, route)
    ]:
        raise InputError(problems[:MOST_PROBLEMS])
    data: dict[str, Any] = dict(document.data)
    own = data.get("stations", {})
    stations = {key: {**own.get(key, {}), "routes": {}} for key in site.stations}
    extras, signals = data["layout"].get("routes", {}), Graph(site.layout).signals
    shunts = {(route.entry, route.exit) for route in site.routes.values() if route.kind == "shunt"}
    for name, route in table.routes.items():
        row: dict[str, object] = {"entry": route.entry, "exit": route.exit}
        row |= {key: list(map(str, parts)) for key in LISTS if (parts := getattr(route, key))}
        row |= {"always_timed": True} if route.always_timed else {}
        is_shunt = (
            signals[route.entry].entry.signal == "shunt" or (route.entry, route.exit) in shunts
        )
        row |= {"kind": "shunt"} if is_shunt else {}
        # A table has no column for a route's button or lever, so those of its name are kept.
        earlier = own.get(site.route_stations.get(name), {}).get("routes", {}).get(name, {})
        kept = ("button", "lever", "approach_release")
        row |= {key: v for key, v in (earlier | extras.get(name, {})).items() if key in kept}
        if conflicts := [one for one in route.conflicts if one in table.routes and one != name]:
            row["conflicts"] = " ".join(conflicts)
        key = station_of(site, signals[route.entry])
        stations.setdefault(key, {"routes": {}})["routes"][name] = row
    layout = {key: value for key, value in data["layout"].items() if key not in ("routes", "join")}
    return _HEAD + yaml_text(data | {"layout": layout | {"exclude": "all"}, "stations": stations})


def _unknown(site: Site, route: Route) -> list[str]:
    sections = (*route.must_be_clear, *route.approach, *route.outer_approach)
    return [
        f"the layout has no {kind} '{name}'; {suggestion(name, known)}"
        for kind, names, known in (
            ("signal", [route.entry], site.signals),
            ("signal or end", [route.exit], [*site.signals, *site.every_end]),
            ("section", sections, site.sections),
            ("points", [one.points for one in route.settings], site.points),
            ("crossing", route.crossings, site.crossings),
        )
        for name in names
        if name not in known
    ]
