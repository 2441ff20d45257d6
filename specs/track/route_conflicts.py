"""Which of a set of routes conflict, and why."""

from collections import defaultdict
from collections.abc import Mapping

from specs.site.station import Route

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
        clashing += (running[section] for section in route.flank_sections)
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
    fouled = [
        s for a, b in ((one, other), (other, one)) for s in a.flank_sections if s in b.sections
    ]
    if fouled and not shared:
        return f"one takes {fouled[0]}, which the other needs clear"
    return f"both take {shared[0]}" if shared else f"both start at {one.entry}"


def _both_ways(pairs: dict[str, set[str]]) -> dict[str, set[str]]:
    for name, others in pairs.items():
        for other in others:
            pairs[other].add(name)
    return pairs
