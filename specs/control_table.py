"""What follows from a set of routes: which conflict, and where their points lie."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from specs.station import Route, Setting

Routes = Mapping[str, Route]


def derived_conflicts(routes: Routes) -> dict[str, set[str]]:
    """By route. It never reads what the table lists."""
    running, overlapping, setting, starting = (defaultdict[object, set[str]](set) for _ in range(4))
    for name, route in routes.items():
        for index, keys in (
            (running, route.sections),
            (overlapping, route.overlap_sections),
            (setting, route.settings),
            (starting, [route.entry]),
        ):
            for key in keys:
                index[key].add(name)
    found = {}
    for name, route in routes.items():
        clashing = [starting[route.entry], *(running[section] for section in route.sections)]
        clashing += (setting[one.opposite] for one in route.settings)
        for section in route.overlap_sections:
            # The route onward from the exit signal is meant to use the overlap.
            clashing += (overlapping[section], running[section] - starting[route.exit])
        found[name] = set().union(*clashing) - {name}
    return _both_ways(found)


def all_conflicts(routes: Routes) -> dict[str, set[str]]:
    derived = derived_conflicts(routes)
    return _both_ways({n: (derived[n] | set(r.conflicts)) - {n} for n, r in routes.items()})


def reason_for_conflict(one: Route, other: Route) -> str:
    for setting in one.settings:
        if setting.opposite in other.settings:
            return f"they need points {setting.points} to lie opposite ways"
    theirs = {*other.sections, *other.overlap_sections}
    shared = [section for section in (*one.sections, *one.overlap_sections) if section in theirs]
    return f"both take {shared[0]}" if shared else f"both start at {one.entry}"


def safe_reading(routes: Routes, points: str) -> tuple[str, ...]:
    """Sections among which the points must lie, for when nothing says which it is."""
    paths = [route.sections for route in routes.values() if _names(route.points, points)]
    paths += [
        (route.sections[-1], *route.overlap_sections)
        for route in routes.values()
        if _names(route.overlap, points)
    ]
    if not paths:  # They only protect a flank, so they could be anywhere.
        return sections_of(routes)
    shared = [section for section in paths[0] if all(section in path for path in paths)]
    return tuple(dict.fromkeys(shared or (section for path in paths for section in path)))


def sections_of(routes: Routes) -> tuple[str, ...]:
    named = (name for r in routes.values() for name in (*r.approach, *r.must_be_clear))
    return tuple(dict.fromkeys(named))


def _names(parts: Iterable[str | Setting], points: str) -> bool:
    return any(isinstance(part, Setting) and part.points == points for part in parts)


def _both_ways(pairs: dict[str, set[str]]) -> dict[str, set[str]]:
    for name, others in pairs.items():
        for other in others:
            pairs[other].add(name)
    return pairs
