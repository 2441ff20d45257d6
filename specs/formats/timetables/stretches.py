"""The stretches between neighbouring stations, worked out from where trains call."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

from specs.files.units import DEGREE_M
from specs.formats.timetables.plan import Plan, Train

Stretch = tuple[str, str]
"""Its two stations, in alphabetical order."""

# A way round by other stations is the same line if it is this little longer. It may be longer
# still if some train is seen to go that way, as an express saves time and a line may bend.
_DETOUR, _SEEN_DETOUR = 1.25, 3.0


@dataclass(frozen=True, slots=True)
class Run:
    """A train's passage over one stretch."""

    origin: str
    to: str
    enter_s: int
    leave_s: int

    @property
    def stretch(self) -> Stretch:
        return stretch_of(self.origin, self.to)


def stretch_of(one: str, other: str) -> Stretch:
    return (one, other) if one < other else (other, one)


class Stretches:
    def __init__(self, plan: Plan) -> None:
        self._next: dict[str, dict[str, float]] = {station: {} for station in plan.stations}
        self._paths: dict[tuple[str, str], tuple[str, ...]] = {}
        patterns = {tuple(call.station for call in train.calls) for train in plan.trains.values()}
        visiting = defaultdict(list)
        for pattern in patterns:
            for station in pattern:
                visiting[station].append(pattern)
        for (one, other), length in sorted(_hops(plan).items(), key=lambda hop: hop[::-1]):
            way, around = self._shortest(one, other, _SEEN_DETOUR * length)
            seen = any(set(way[1:-1]) & _between(pattern, one, other) for pattern in visiting[one])
            if around > _DETOUR * length and not seen:
                self._next[one][other] = self._next[other][one] = length

    def __iter__(self) -> Iterator[Stretch]:
        return (
            (one, other) for one, others in self._next.items() for other in others if one < other
        )

    def path(self, one: str, other: str) -> tuple[str, ...]:
        """Every station on the way, with both ends. Empty if no line joins them."""
        if one not in self._next:
            return ()
        if (one, other) not in self._paths:
            self._paths[one, other] = self._shortest(one, other, math.inf)[0]
        return self._paths[one, other]

    def runs(self, train: Train) -> tuple[Run, ...]:
        """It passes the stations that it skips at an even speed. Another day's train may call
        where none of this day's does, and is then taken to run straight there."""
        runs = []
        for left, reached in pairwise(train.calls):
            if not (way := self.path(left.station, reached.station)):
                runs.append(Run(left.station, reached.station, left.depart_s, reached.arrive_s))
                continue
            gone = [0, *accumulate(self._next[a][b] for a, b in pairwise(way))]
            pace = (reached.arrive_s - left.depart_s) / (gone[-1] or 1)
            times = [left.depart_s + round(pace * length) for length in gone]
            runs += [
                Run(*ends, *at) for ends, at in zip(pairwise(way), pairwise(times), strict=True)
            ]
        return tuple(runs)

    def axis(self) -> dict[str, float]:
        """A place for each station down a graph: the longest line first, then each branch."""
        places: dict[str, float] = {}
        lengths = [self._next[one][other] for one, other in self] or [1]
        usual = sorted(lengths)[len(lengths) // 2]
        for seed in (listed := list(self._next)):
            while seed not in places:
                line = self._longest_from(self._longest_from(seed, places)[-1], places)
                line = min(line, line[::-1], key=lambda way: listed.index(way[0]))
                # Squeezed, or one long stretch would crowd all the names together.
                steps = (math.sqrt(self._next[a][b] / usual) for a, b in pairwise(line))
                start = max(places.values(), default=-2) + 2
                places |= zip(line, accumulate(steps, initial=start), strict=True)
        return places

    def _longest_from(self, start: str, taken: dict[str, float]) -> list[str]:
        ways, seen = [[start]], {start, *taken}
        for way in ways:  # Grows as it is read.
            onward = [station for station in self._next[way[-1]] if station not in seen]
            seen.update(onward)
            ways += [[*way, station] for station in onward]
        return ways[-1]

    def _shortest(self, one: str, other: str, most: float) -> tuple[tuple[str, ...], float]:
        waiting: list[tuple[float, tuple[str, ...]]] = [(0, (one,))]
        seen = set()
        while waiting and waiting[0][0] <= most:
            length, way = heapq.heappop(waiting)
            if way[-1] == other:
                return way, length
            if way[-1] not in seen:
                seen.add(way[-1])
                for station, step in self._next[way[-1]].items():
                    heapq.heappush(waiting, (length + step, (*way, station)))
        return (), math.inf


def _hops(plan: Plan) -> dict[Stretch, float]:
    """Each pair of calls in a row: metres apart or, with no positions, the usual seconds."""
    seconds = defaultdict(list)
    for train in plan.trains.values():
        for left, reached in pairwise(train.calls):
            if left.station != reached.station:
                seconds[stretch_of(left.station, reached.station)].append(
                    reached.arrive_s - left.depart_s
                )
    places = {key: station.position for key, station in plan.stations.items() if station.position}
    if len(places) < len(plan.stations):
        return {hop: max(1, sorted(times)[len(times) // 2]) for hop, times in seconds.items()}
    return {(a, b): max(1, apart_m(places[a], places[b])) for a, b in seconds}


def apart_m(one: tuple[float, float], other: tuple[float, float]) -> float:
    east = ((one[1] - other[1] + 180) % 360 - 180) * math.cos(math.radians(one[0]))
    return DEGREE_M * math.hypot(one[0] - other[0], east)


def _between(pattern: tuple[str, ...], one: str, other: str) -> set[str]:
    ends = [n for n, station in enumerate(pattern) if station in (one, other)]
    inner = [pattern[a + 1 : b] for a, b in pairwise(ends) if pattern[a] != pattern[b]]
    return set(sorted(inner, key=len)[0]) if inner else set()
