"""Seeded drives over the real roads of an OpenStreetMap extract, read here afresh."""

import math
import random
import tempfile
from collections import defaultdict
from contextlib import contextmanager
from itertools import accumulate, pairwise
from pathlib import Path

import osmium
from pyproj import Geod

from gateway.onboard.database import opened
from gateway.onboard.lookout import Lookout, guard_range_m
from gateway.onboard.unit import Unit
from hal.gnss.nmea import Receiver
from specs.formats.crossing_lists.osm import read_osm
from specs.formats.crossing_lists.table import Columns, read_list
from tests.support.devices.nmea import rmc
from tests.support.needs import shared

EXTRACTS = {"harrisburg.osm.pbf": "pbf", "krems.osm": "osm"}
KMH = {"motorway": 100, "trunk": 90, "primary": 70, "secondary": 60, "tertiary": 60}
KMH |= {"residential": 45, "unclassified": 50, "service": 30, "track": 30, "living_street": 20}
GEOD, LEG_M, ERROR_M = Geod(ellps="WGS84"), 500, 3.0
SEED = 9
# What the unit is given: the extract itself, or a CSV list with that column of bearings.
SOURCES = {
    "map": None,
    "list with road bearings": "road bearing",
    "list with track bearings": "track bearing",
    "list of positions": None,
}


class Town:
    def __init__(self, path, crossings):
        self.at, self.onward, self.back, self.crossings = (
            {},
            defaultdict(dict),
            defaultdict(dict),
            crossings,
        )
        self.level, self.crossing_ways, ways = set(), set(), defaultdict(set)
        self.places, self.bearings = {}, {"highway": defaultdict(set), "railway": defaultdict(set)}
        for one in osmium.FileProcessor(path).with_locations():
            if one.is_node() and one.tags.get("railway") == "level_crossing":
                self.level.add(one.id)
                self.places[one.id] = one.lon, one.lat
            if one.is_way():
                self._note_bearings(one)
            if one.is_way() and (kmh := KMH.get(one.tags.get("highway", "").removesuffix("_link"))):
                self.at |= {node.ref: (node.lon, node.lat) for node in one.nodes}
                refs = [node.ref for node in one.nodes]
                ways[one.id] = set(refs)
                for a, b in pairwise(refs):
                    for x, y in [(a, b), (b, a)][: 1 if one.tags.get("oneway") == "yes" else 2]:
                        self.onward[x][y] = self.back[y][x] = kmh / 3.6, one.id
        self.crossing_ways = {key for key, refs in ways.items() if refs & self.level}
        self.listed = {
            ref: one.id
            for one in crossings
            for ref in self.level & self.at.keys()
            if self.apart(ref, one) < 1
        }

    def _note_bearings(self, way):
        for kind, bearings in self.bearings.items():
            for a, b in pairwise(way.nodes) if kind in way.tags else ():
                for ref in self.level & {a.ref, b.ref}:
                    bearings[ref].add(round(GEOD.inv(a.lon, a.lat, b.lon, b.lat)[0]) % 180)

    def as_csv(self, column=None):
        """A row for each node of the crossings in use, with at most one column of bearings."""
        kind = {"road bearing": "highway", "track bearing": "railway"}.get(column)
        lines = [f"id,lat,lon,{column or 'note'}"]
        for ref, (lon, lat) in sorted(self.places.items()):
            if any(self.apart(ref, one) < 1 for one in self.crossings):
                bearings = sorted(self.bearings[kind][ref]) if kind else []
                cell = ";".join(map(str, bearings[: 1 if kind == "railway" else None]))
                lines.append(f"{ref},{lat},{lon},{cell}")
        return "\n".join(lines)

    def leg(self, a, b):
        bearing, _, length_m = GEOD.inv(*self.at[a], *self.at[b])
        return bearing, length_m

    def apart(self, ref, crossing):
        """From its nearest track."""
        bearing, _, length_m = GEOD.inv(
            crossing.lon, crossing.lat, *(self.at.get(ref) or self.places[ref])
        )
        here = (
            length_m * math.sin(math.radians(bearing)),
            length_m * math.cos(math.radians(bearing)),
        )
        return min(math.dist(here, track) for track in crossing.tracks or [(0, 0)])

    def walk(self, chance, path, links, barred=()):
        """It takes every turning as readily as the way straight on."""
        length_m = 0
        while length_m < LEG_M:
            ways = [
                n for n, (_, way) in links[path[-1]].items() if n not in path and way not in barred
            ]
            if not ways:
                break
            path = [*path, chance.choice(ways)]
            length_m += self.leg(*path[-2:])[1]
        return path

    def drive(self, chance, path):
        """Yields the distance run, the true speed and each second's reading."""
        legs = [self.leg(a, b) for a, b in pairwise(path)]
        starts = [0, *accumulate(length_m for _, length_m in legs)]
        turns = [abs((b[0] - a[0] + 180) % 360 - 180) for a, b in pairwise(legs)]
        # 20 km/h round a right angle, and no slowing for a slight bend.
        slows = [
            (m, 5.5 * math.sqrt(90 / max(1, turn)))
            for m, turn in zip(starts[1:], turns, strict=False)
        ]
        receiver = Receiver()
        run_m, speed, second, error = 0.0, 0.0, 0, [chance.gauss(0, ERROR_M) for _ in "en"]
        while run_m < starts[-1]:
            n = max(k for k, m in enumerate(starts) if m <= run_m)
            lon, lat, _ = GEOD.fwd(*self.at[path[n]], legs[n][0], run_m - starts[n])
            error = [0.95 * m + chance.gauss(0, 0.312 * ERROR_M) for m in error]
            lon, lat, _ = GEOD.fwd(lon, lat, math.degrees(math.atan2(*error)), math.hypot(*error))
            course = (legs[n][0] + chance.gauss(0, 3)) % 360 if speed else None
            (reading,) = *receiver.feed(rmc(second, lat, lon, speed, course)), *receiver.flush()
            yield run_m, speed, reading
            for _ in range(10):
                tops = (math.sqrt(top**2 + 4 * (m - run_m)) for m, top in slows if m >= run_m)
                speed = min(speed + 0.15, self.onward[path[n]][path[n + 1]][0], *tops)
                run_m += speed / 10
            second += 1

    def crossing_drives(self, each, seed=SEED):
        """Each is how far along it every crossing's node lies, and its fixes."""
        chance, drives = random.Random(seed), []
        for ref in sorted(self.listed) * each:
            before = self.walk(chance, [ref], self.back)[::-1]
            path = self.walk(chance, before[-2:], self.onward)[:3]
            path = [*before, *path[len(before[-2:]) :]]
            if len(before) > 1:
                posts = [0, *accumulate(self.leg(a, b)[1] for a, b in pairwise(path))]
                nodes = [(n, m) for n, m in zip(path, posts, strict=True) if n in self.listed and m]
                drives.append((nodes, list(self.drive(chance, path))))
        return drives

    def passing_drives(self, count, seed=SEED):
        """The fixes of drives that keep off every road that crosses."""
        chance, drives, listed = random.Random(seed), [], list(self.crossings)
        near = [n for n in sorted(self.at) if any(self.apart(n, one) < 300 for one in listed)]
        on_them = {
            n for n in near for _, way in self.onward[n].values() if way in self.crossing_ways
        }
        near = [n for n in near if n not in on_them]
        for _ in range(count):
            path = self.walk(chance, [chance.choice(near)], self.onward, self.crossing_ways)
            drives += [list(self.drive(chance, path))] if len(path) > 1 else []
        return drives

    @contextmanager
    def known_from(self, source):
        """The crossings as a unit would have them from one of SOURCES, and each node's id there."""
        if source == "map":
            yield self.crossings, self.listed
            return
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "list.csv")).write_text(self.as_csv(SOURCES[source]))
            with opened(Path(folder, "db"), write=True) as crossings:
                crossings.add(read_list(path, Columns()))
                yield crossings, {ref: str(ref) for ref in self.listed}


def _driven(crossings, fixes):
    unit = Unit(Lookout(crossings))
    for second, (run_m, speed, reading) in enumerate(fixes):
        unit.take_reading(reading, second)
        yield run_m, speed, unit


def late_cautions(drives, crossings, ids):
    """How many crossings were crossed, those cautioned late, and those not cautioned before it."""
    crossed, late, missed = 0, [], []
    for nodes, fixes in drives:
        ahead = {ids[n]: m for n, m in reversed(nodes)}
        counted, overdue = None, {}
        for run_m, speed, unit in _driven(crossings, fixes):
            for key, post_m in list(ahead.items()):
                # It is judged on the fix before the one that finds it within stopping distance.
                if counted is not None and post_m - run_m <= 2.5 * speed + speed**2 / 6.8:
                    crossed += 1
                    if key not in counted:
                        late.append((key, round(post_m - run_m), round(speed)))
                        overdue[key] = post_m
                    del ahead[key]
            counted = {one.crossing.id for one in unit.counted if unit.level == "caution"}
            overdue = {key: m for key, m in overdue.items() if key not in counted or run_m >= m}
        missed += overdue
    return crossed, late, missed


def false_cautions(drives, crossings):
    """Ours, and those of a rule that goes by radius alone."""
    ours, radius, listed = 0, 0, list(crossings)
    for fixes in drives:
        cautioned, within = set(), set()
        for _, _, unit in _driven(crossings, fixes):
            cautioned |= {one.crossing.id for one in unit.counted}
            if fix := unit.motion.latest:
                range_m = guard_range_m(fix)
                within |= {
                    c.id for c in listed if GEOD.inv(fix.lon, fix.lat, c.lon, c.lat)[2] <= range_m
                }
        ours, radius = ours + len(cautioned), radius + len(within)
    return ours, radius


@contextmanager
def town(name):
    path = shared(f"data/crossings/{name}")
    with (
        tempfile.TemporaryDirectory() as folder,
        opened(Path(folder, "db"), write=True) as crossings,
    ):
        crossings.add(read_osm(path, EXTRACTS[name]))
        yield Town(path, crossings)
