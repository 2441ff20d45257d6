"""Gives each section a column and a row, from the paths that trains take."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import count, groupby, pairwise

from specs.site import Site
from specs.track.section_runs import runs_of

Path = tuple[str, ...]
Places = dict[str, tuple[int, int]]


def paths_of(site: Site) -> list[Path]:
    routes = site.routes.values()
    paths = [(*route.approach, *route.sections, *route.overlap_sections) for route in routes]
    ways_on = defaultdict(list)
    for route in routes:
        ways_on[route.entry].append(route.sections[:2])
    paths += [(*r.sections[-2:], *on) for r in routes for on in ways_on[r.exit]]
    return list(dict.fromkeys([*paths, *runs_of(site)]))


def placed(site: Site, paths: list[Path]) -> Iterator[Places]:
    """One for each stretch that is joined to no other."""
    waiting = list(paths)
    # The islands of one crossing stand in one column.
    twins = {s: list(c.road_sections) for c in site.crossings.values() for s in c.road_sections}
    places: Places = {name: s.at for name, s in site.sections.items() if s.at}
    done = set(places)
    while waiting or places:
        bearing = partial(_bearing, places, twins)
        while waiting and (bearing(path := max(waiting, key=bearing)) or not places):
            _place(path, places, twins)
            waiting = [other for other in waiting if not places.keys() >= set(other)]
        done |= places.keys()
        yield places
        places = {}
    # Nothing says what these adjoin, so none is drawn touching another.
    yield from ({name: (0, 0)} for name in site.sections if name not in done)


def _bearing(places: Places, twins: dict[str, list[str]], path: Path) -> int:
    """How firmly what is placed already fixes it."""
    return sum(2 * (s in places) or any(t in places for t in twins.get(s, ())) for s in path)


def _place(path: Path, places: Places, twins: dict[str, list[str]]) -> None:
    path = tuple(dict.fromkeys(path))
    known = [(n, places[name]) for n, name in enumerate(path) if name in places]
    known = known or [
        (n, places[t]) for n, s in enumerate(path) for t in twins.get(s, ()) if t in places
    ]
    known = known or [(0, (0, 0))]
    way = _way(known, path, places)
    fixed = set(places)
    for is_placed, group in groupby(enumerate(path), lambda pair: pair[1] in fixed):
        if is_placed:
            continue
        stretch = list(group)
        at, (column, row) = next((k for k in reversed(known) if k[0] < stretch[0][0]), known[0])
        columns = {name: column + way * (n - at) for n, name in stretch}
        taken = {r for c, r in places.values() if c in columns.values()}
        free = next(r for r in count(row) if r not in taken)
        places |= {name: (column, free) for name, column in columns.items()}


def _way(known: list[tuple[int, tuple[int, int]]], path: Path, places: Places) -> int:
    """1 if the path runs left to right, and -1 if not."""
    if steps := [b[0] - a[0] for (_, a), (_, b) in pairwise(known) if a[0] != b[0]]:
        return 1 if steps[0] > 0 else -1
    at, (column, row) = known[0]
    if path[at] not in places or 0 < at < len(path) - 1:
        return 1
    room_on_the_right = (column + 1, row) not in places.values()
    return 1 if room_on_the_right == (at == 0) else -1
