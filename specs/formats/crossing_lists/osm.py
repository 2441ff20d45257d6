"""Level crossings, and the roads near them, from OpenStreetMap XML or PBF."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import osmium

from specs.errors import InputError
from specs.files.units import DEGREE_M
from specs.formats.crossing_lists import osm_text
from specs.formats.crossing_lists.approaches import REACH_M, Node, Roads, Way
from specs.formats.crossing_lists.record import NO_POSITION, Listed, Listing

_DISUSED = {"disused", "abandoned", "razed", "dismantled", "construction", "proposed"}
_NOT_ROADS = {"proposed", "construction", "abandoned", "platform"}
_PATHS = {"footway", "path", "cycleway", "steps", "pedestrian", "bridleway"}
_UNREADABLE = RuntimeError, ValueError, osmium.InvalidLocationError
_CELL_DEGREES = 1.1 * REACH_M / DEGREE_M


def read_osm(path: Path, kind: str) -> Listing:
    """`kind` is the format, as osmium names it."""
    cause = f"one that is not in UTF-8 may have {osm_text.MOST_BYTES >> 20} MB at most"
    if kind == "pbf" or not osm_text.names_a_code_page(path, kind):
        try:
            return _read(osmium.io.File(str(path.resolve()), kind))
        except _UNREADABLE as error:
            cause = str(error) if kind == "pbf" else f"{error}; {cause}"
    if kind != "pbf" and (utf8 := osm_text.as_utf8(path, kind)) is not None:
        try:
            return _read(osmium.io.FileBuffer(utf8, "osm"))
        except _UNREADABLE as error:
            cause = str(error)
    raise InputError.at(path, None, f"cannot be read as OpenStreetMap data: {cause}")


def _read(file: osmium.io.File | osmium.io.FileBuffer) -> Listing:
    listing, roads, names, disused = Listing(), Roads(), dict[int, str](), set[int]()
    tags = ("railway", "level_crossing"), ("disused:railway", "level_crossing")
    for node in osmium.FileProcessor(file, osmium.osm.NODE).with_filter(
        osmium.filter.TagFilter(*tags)
    ):
        assert isinstance(node, osmium.osm.Node)
        if not node.location.valid():
            listing.skipped[NO_POSITION] += 1
            continue
        roads.nodes[node.id], names[node.id] = Node(node.lat, node.lon), node.tags.get("name") or ""
        if node.tags.get("disused") == "yes" or node.tags.get("railway") != "level_crossing":
            disused.add(node.id)
    cells = {cell for node in roads.nodes.values() for cell in _cells_around(node)}
    in_use: dict[int, list[bool]] = defaultdict(list)
    ways = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    ways = ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    for way in ways.with_filter(osmium.filter.KeyFilter("highway", "railway", "disused:railway")):
        assert isinstance(way, osmium.osm.Way)
        highway, railway = way.tags.get("highway"), way.tags.get("railway")
        if railway or "disused:railway" in way.tags:
            used = (
                railway is not None and railway not in _DISUSED and way.tags.get("disused") != "yes"
            )
            for ref in (one.ref for one in way.nodes if one.ref in names):
                in_use[ref].append(used)
        if highway and highway not in _NOT_ROADS:
            nodes = [(n.ref, Node(n.lat, n.lon)) for n in way.nodes if n.location.valid()]
            if any(_cell(node.lat, node.lon) in cells for _, node in nodes):
                one_way = way.tags.get("oneway") or "yes" * (
                    way.tags.get("junction") == "roundabout"
                )
                direction = {"yes": 1, "true": 1, "1": 1, "-1": -1}.get(one_way, 0)
                name = way.tags.get("name") or way.tags.get("ref") or ""
                roads.add(Way(name, highway not in _PATHS, direction), nodes)
    disused |= {ref for ref, uses in in_use.items() if not any(uses)}
    for ref in disused:
        listing.skipped["disused track"] += 1
        listing.withdrawn.append(Listed(f"node/{ref}", roads.nodes[ref].lat, roads.nodes[ref].lon))
    for group in roads.joined(names.keys() - disused):
        listing.crossings.append(
            roads.crossing(group, next(filter(None, map(names.get, group)), ""))
        )
        listing.joined += len(group) - 1
    return listing


def _cell(lat: float, lon: float) -> tuple[int, int]:
    return math.floor(lat / _CELL_DEGREES), math.floor(lon / _CELL_DEGREES)


def _cells_around(node: Node) -> Iterator[tuple[int, int]]:
    wide = math.ceil(1 / max(0.02, math.cos(math.radians(node.lat))))
    for north in (-1, 0, 1):
        for east in range(-wide, wide + 1):
            lon = (node.lon + east * _CELL_DEGREES + 180) % 360 - 180
            yield _cell(node.lat + north * _CELL_DEGREES, lon)
