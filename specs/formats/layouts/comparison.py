"""Whether each of a file's own routes is one derived route, or a chain of them."""

import heapq
from collections.abc import Mapping, Sequence
from itertools import count

from specs.formats.layouts.survey import Published
from specs.site.layout.entries import Kind
from specs.site.station import Lie, Setting
from specs.track.derived.paths import Path, against

Paths = Mapping[str, Sequence[Path]]

# Only a route that lists many points, none of which decide its way, comes near this.
_MOST_STATES = 20_000


def difference(route: Published, names: Mapping[str, str], paths: Paths) -> str | None:
    """None if it agrees. `names` is by the file's ids, and `paths` by entry signal."""
    if unknown := [key for key in (route.entry, route.exit, *route.points) if key not in names]:
        return f"names {unknown[0] or 'something'}, which is not on the track"
    entry, exit_, lies = names[route.entry], names[route.exit], dict[str, Lie]()
    for key, lie in route.points.items():
        if lies.setdefault(names[key], lie) != lie:
            return f"wants the coupled ends of points {names[key]} to lie different ways"
    if not paths.get(entry):
        return f"starts at {entry}, from which the track has no route"
    if _is_a_chain(entry, exit_, lies, paths):
        return None
    if (settings := _nearest(entry, exit_, lies, paths)) is None:
        return f"runs from {entry} to {exit_}, but no chain of routes does"
    requires = f"the track requires {' '.join(map(str, settings)) or 'no points'}"
    if wrong := against(settings, lies):
        return f"has points {', '.join(wrong)} lying the wrong way; {requires}"
    extra = [name for name in lies if Setting(name, lies[name]) not in settings]
    return f"sets points {', '.join(extra)}, which are off its path; {requires}"


def _arrives(path: Path, exit_: str) -> bool:
    """A fixed signal that stands at a buffer ends the route to that buffer."""
    last = path.steps[-1]
    while last.piece.name != exit_ and last.piece.kind is Kind.SIGNAL:
        last = last.onward[0]
        if last.piece.kind is not Kind.BUFFER:
            return False
    return last.piece.name == exit_


def _is_a_chain(entry: str, exit_: str, lies: Mapping[str, Lie], paths: Paths) -> bool:
    waiting = [(entry, frozenset[str]())]
    seen = set(waiting)
    for signal, done in waiting:
        for path in paths.get(signal, ()):
            if against(path.settings, lies):
                continue
            now = done | {one.points for one in path.settings if one.points in lies}
            if len(now) == len(lies) and _arrives(path, exit_):
                return True
            state = path.exit.name, now
            if path.exit.kind is Kind.SIGNAL and state not in seen and len(seen) < _MOST_STATES:
                seen.add(state)
                waiting.append(state)
    return False


def _nearest(entry: str, exit_: str, lies: Mapping[str, Lie], paths: Paths) -> list[Setting] | None:
    """The settings of the chain that goes against the fewest of those lies."""
    order, seen = count(1), set()
    waiting: list[tuple[int, int, str | None, tuple[Setting, ...]]] = [(0, 0, entry, ())]
    while waiting:
        cost, _, signal, settings = heapq.heappop(waiting)
        if signal is None:
            return list(dict.fromkeys(settings))
        if signal in seen:
            continue
        seen.add(signal)
        for path in paths.get(signal, ()):
            wrong = len(against(path.settings, lies))
            if (arrives := _arrives(path, exit_)) or path.exit.kind is Kind.SIGNAL:
                on = None if arrives else path.exit.name
                heapq.heappush(waiting, (cost + wrong, next(order), on, settings + path.settings))
    return None
