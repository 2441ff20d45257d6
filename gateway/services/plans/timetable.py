"""The official plan, indexed by place and hour, with what has really happened."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from specs.formats.timetables.plan import Plan, Train
from specs.formats.timetables.stretches import Run, Stretch, Stretches

Trains = Mapping[str, Train | None]
"""None for one that does not run."""
Event = Literal["arrive", "depart"]
_BUCKET_S = 900


@dataclass(frozen=True)
class Span:
    """A stretch for a time. It includes its start, and not its end."""

    stretch: Stretch
    from_s: int
    until_s: int

    @classmethod
    def of(cls, run: Run) -> "Span":
        return cls(run.stretch, run.enter_s, max(run.leave_s, run.enter_s + 1))

    def meets(self, other: "Span") -> bool:
        return (
            self.stretch == other.stretch
            and self.from_s < other.until_s
            and other.from_s < self.until_s
        )


@dataclass(frozen=True)
class Restriction:
    kind: Literal["close", "slow"]
    spans: tuple[Span, ...]


@dataclass(frozen=True)
class Actual:
    station: str
    visit: int
    """Counts from 0, for a train that comes to the station more than once."""
    event: Event
    at_s: int
    happened: bool = True
    """False for a forecast."""


class Index:
    """Trains by place and quarter of an hour."""

    def __init__(self) -> None:
        self._trains: dict[tuple[object, int], set[str]] = defaultdict(set)

    def add(self, key: str, train: Train, runs: Iterable[Run]) -> None:
        for bucket in _buckets(train, runs):
            self._trains[bucket].add(key)

    def discard(self, key: str, train: Train, runs: Iterable[Run]) -> None:
        for bucket in _buckets(train, runs):
            self._trains[bucket].discard(key)

    def at(self, place: Stretch | str, from_s: float, until_s: float) -> set[str]:
        return set().union(*(self._trains.get((place, n), ()) for n in _slots(from_s, until_s)))


class Timetable:
    def __init__(self, imported: Plan, changed: Trains | None = None) -> None:
        self.imported, self.stretches = imported, Stretches(imported)
        self.plan = replace(imported, trains={})
        self.start_utc_s = imported.moment(0).timestamp()
        self.restrictions: list[Restriction] = []
        self.actuals: dict[str, tuple[Actual, ...]] = {}
        self.runs: dict[str, tuple[Run, ...]] = {}
        self._near = Index()
        self._numbered: dict[str, set[str]] = defaultdict(set)
        self.change({**imported.trains, **(changed or {})})

    def change(self, trains: Trains) -> None:
        for key, train in trains.items():
            if old := self.plan.trains.pop(key, None):
                self._numbered[old.number].discard(key)
                self._near.discard(key, old, self.runs.pop(key))
            if train:
                self.plan.trains[key], self.runs[key] = train, self.stretches.runs(train)
                self._numbered[train.number].add(key)
                self._near.add(key, train, self.runs[key])

    def near(self, place: Stretch | str, from_s: float, until_s: float) -> set[str]:
        """Every train on that stretch, or at that station, in that time; and perhaps others."""
        return self._near.at(place, from_s, until_s)

    def described(self, description: str, now_s: float) -> str | None:
        """A number may be used several times in a day, so the train that is nearest in time."""
        if description in self.plan.trains:
            return description

        def apart_s(key: str) -> float:
            calls = self.plan.trains[key].calls
            return max(0, calls[0].arrive_s - now_s, now_s - calls[-1].depart_s)

        return min(sorted(self._numbered.get(description, ())), key=apart_s, default=None)

    def progress(self, key: str, stations: Sequence[str]) -> int:
        """How many of its arrivals and departures along these stations are behind it."""
        behind = 0
        for actual in (one for one in self.actuals.get(key, ()) if one.happened):
            places = [n for n, station in enumerate(stations) if station == actual.station]
            for place in places[actual.visit : actual.visit + 1]:
                behind = max(behind, 2 * place + 1 + (actual.event == "depart"))
        return behind

    def with_actuals(self, key: str, news: Iterable[Actual]) -> tuple[Actual, ...]:
        """A forecast never replaces what has happened."""
        known = {(one.station, one.visit, one.event): one for one in self.actuals.get(key, ())}
        for one in news:
            old = known.get(place := (one.station, one.visit, one.event))
            known[place] = old if old and old.happened and not one.happened else one
        return tuple(known.values())

    def name(self, station: str) -> str:
        return self.plan.stations[station].name


def way_of(runs: Sequence[Run]) -> list[str]:
    """Every station, whether it calls there or not."""
    return [*(run.origin for run in runs[:1]), *(run.to for run in runs)]


def _buckets(train: Train, runs: Iterable[Run]) -> Iterator[tuple[object, int]]:
    for run in runs:
        yield from ((run.stretch, n) for n in _slots(run.enter_s, run.leave_s))
    for call in train.calls:
        yield from ((call.station, n) for n in _slots(call.arrive_s, call.depart_s))


def _slots(from_s: float, until_s: float) -> range:
    return range(int(from_s // _BUCKET_S), int(until_s // _BUCKET_S) + 1)
