"""The sections that a set of routes names, and those among which its points must lie."""

from collections import defaultdict
from collections.abc import Iterable

from specs.site.station import Lie, Setting
from specs.track.route_conflicts import Routes

Way = tuple[str, frozenset[str]]
"""A section, and what a route has on either side of it."""


def safe_reading(routes: Routes, points: str) -> tuple[str, ...]:
    """Sections among which the points must lie, for when nothing says which it is.

    They may have a second end, so a section of a route over them is left out only if the table
    shows that it holds no blades: another route goes the same way through it without needing that
    lie, or a train waits there to be signalled over them. The likeliest come first.
    """
    over = [route for route in routes.values() if _lie(route.points, points)]
    beyond = [
        (route.sections[-1], *route.overlap_sections)
        for route in routes.values()
        if _lie(route.overlap, points)
    ]
    paths = [*(route.sections for route in over), *beyond]
    if not paths:  # They only protect a flank, so they could be anywhere.
        return sections_of(routes)
    ways, lies = _ways(routes), defaultdict[Way, set[Lie | None]](set)
    for name, route in routes.items():
        lie = _lie(route.settings, points)
        for way in ways[name]:
            lies[way].add(lie)
    passed = (way for name, r in routes.items() if _lie(r.points, points) for way in ways[name])
    suspects = [way[0] for way in passed if len(lies[way]) == 1]
    suspects += (section for path in beyond for section in path)
    entries = {route.entry for route in over}
    waiting = {route.sections[-1] for route in routes.values() if route.exit in entries}
    waiting.update(section for route in over for section in route.approach)
    shared = [section for section in paths[0] if all(section in path for path in paths)]
    found = dict.fromkeys((*shared, *(section for section in suspects if section not in waiting)))
    # A table with a slip in it could leave a route with nowhere for them to lie.
    missed = [section for path in paths if found.keys().isdisjoint(path) for section in path]
    return tuple(dict.fromkeys((*found, *missed)))


def sections_of(routes: Routes) -> tuple[str, ...]:
    named = [name for r in routes.values() for name in (*r.approach, *r.must_be_clear)]
    named += (name for route in routes.values() for name in route.outer_approach)
    return tuple(dict.fromkeys(named))


def _lie(parts: Iterable[str | Setting], points: str) -> Lie | None:
    return next((p.lie for p in parts if isinstance(p, Setting) and p.points == points), None)


def _ways(routes: Routes) -> dict[str, list[Way]]:
    """By route. A signal stands for the section on its other side, where there is just one."""
    before, after = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
    for route in routes.values():
        before[route.exit].add(route.sections[-1])
        after[route.entry].add(route.sections[0])

    def beyond(signal: str, sections: set[str]) -> str:
        return min(sections) if len(sections) == 1 else f"signal/{signal}"

    found = {}
    for name, r in routes.items():
        stops = (beyond(r.entry, before[r.entry]), *r.sections, beyond(r.exit, after[r.exit]))
        found[name] = [(s, frozenset((stops[n], stops[n + 2]))) for n, s in enumerate(r.sections)]
    return found
