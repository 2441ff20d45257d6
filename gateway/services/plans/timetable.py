"""The official plan, indexed by place and hour, with what has really happened."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from specs.formats.timetables.plan import Plan, Station, Train
from specs.formats.timetables.stretches import Run, Stretch, Stretches

Trains = Mapping[str, Train | None]
"""None for one that does not run."""
Event = Literal["arrive", "depart"]
EARLIEST_S = 6 * 3600
"""No train runs this much before its time, so what is seen then is another train."""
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
    carried: bool = False
    """A forecast that the feed did not give: it is the delay at an earlier call, carried on."""


@dataclass(frozen=True)
class Report:
    """What a real-time feed says of a train, besides its times. It never changes the plan."""

    kind: Literal["scheduled", "cancelled", "replaced", "extra"] = "scheduled"
    skips: tuple[str, ...] = ()
    platforms: dict[str, str] = field(default_factory=dict)
    """By station, where it is not the imported one."""
    extra: Train | None = None
    as_of_utc_s: float = field(default=0, compare=False)


@dataclass(frozen=True)
class Guest:
    """A neighbouring day's train. The times here are that day's."""

    day: date
    key: str
    by_s: int
    """What makes them this day's."""
    train: Train
    actuals: tuple[Actual, ...]
    report: Report
    only_reported: bool


_AS_PLANNED = Report()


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
    """`plan` has every train that may be met on that day: its own, a feed's extras, and guests."""

    def __init__(self, imported: Plan, changed: Trains | None = None) -> None:
        self.imported, self.stretches = imported, Stretches(imported)
        self.plan = replace(imported, trains={})
        self.start_utc_s = imported.moment(0).timestamp()
        self.restrictions: list[Restriction] = []
        self.actuals: dict[str, tuple[Actual, ...]] = {}
        self.reports: dict[str, Report] = {}
        self.guests: dict[str, Guest] = {}
        self.guest_restrictions: list[Restriction] = []
        self.revision = self.heard = 0
        """They differ after any train has changed, and after any news of the day's own."""
        self._own: set[str] = set()
        self._names = {key: station.name for key, station in imported.stations.items()}
        self.stops = {
            stop: (key, platform)
            for key, station in imported.stations.items()
            for platform, stop in station.platforms.items()
        }
        """By the id that GTFS gives it, each platform with its station."""
        self.runs: dict[str, tuple[Run, ...]] = {}
        self._near = Index()
        self._numbered: dict[str, set[str]] = defaultdict(set)
        self._keyed: dict[str, set[str]] = defaultdict(set)
        """By the name that each has on its own day."""
        self.change({**imported.trains, **(changed or {})})

    def change(self, trains: Trains) -> None:
        """Of the day's own."""
        self._own.update(trains)
        self._index(trains)

    def hear(
        self, actuals: Mapping[str, tuple[Actual, ...]], reports: Mapping[str, Report]
    ) -> None:
        self.actuals.update(actuals)
        for key in (key for key, some in actuals.items() if not some):
            del self.actuals[key]
        self.heard += 1
        news = {key: one for key, one in reports.items() if one != self.report(key)}
        self.reports.update(reports)
        if news:
            self._index({key: one.extra for key, one in news.items() if key not in self._own})

    def take_guests(self, guests: Mapping[str, Guest], restrictions: list[Restriction]) -> None:
        old, self.guests = self.guests, {k: g for k, g in guests.items() if k not in self._own}
        for key in old.keys() - self.guests.keys() - self._own:
            self._index({key: None}, old[key].key)
            self.actuals.pop(key, None)
            self.reports.pop(key, None)
        for key, guest in self.guests.items():
            if (was := old.get(key)) == guest:
                continue
            if not was or (was.train, was.report) != (guest.train, guest.report):
                self._index({key: guest.train.later(guest.by_s)}, guest.key)
                self.reports[key] = guest.report
            self.actuals[key] = tuple(replace(a, at_s=a.at_s + guest.by_s) for a in guest.actuals)
            if not guest.actuals:
                del self.actuals[key]
        self.revision += restrictions != self.guest_restrictions
        self.guest_restrictions = restrictions

    def learn_names(self, stations: Mapping[str, Station]) -> None:
        """A guest may call where none of this day's trains does."""
        self._names = {key: one.name for key, one in stations.items()} | self._names

    def own(self, key: str) -> Train | None:
        """As it is committed."""
        return self.plan.trains.get(key) if key in self._own else None

    def official(self) -> Plan:
        trains = self.plan.trains
        return replace(self.plan, trains={key: trains[key] for key in trains if key in self._own})

    def origin(self, key: str) -> tuple[date, str]:
        guest = self.guests.get(key)
        return (guest.day, guest.key) if guest else (self.plan.day, key)

    def report(self, key: str) -> Report:
        return self.reports.get(key, _AS_PLANNED)

    def cancelled(self, key: str) -> bool:
        """By a feed."""
        return self.report(key).kind == "cancelled"

    def only_reported(self, key: str) -> bool:
        """A feed's extra train, which no dispatcher has added to the plan."""
        if guest := self.guests.get(key):
            return guest.only_reported
        return bool(self.report(key).extra) and key not in self._own

    def all_restrictions(self) -> list[Restriction]:
        return [*self.restrictions, *self.guest_restrictions]

    def station(self, key: str) -> str:
        """A site file or a program may name a station by the id of one of its stops."""
        return key if key in self.plan.stations else self.stops.get(key, (key, ""))[0]

    def _index(self, trains: Trains, alias: str | None = None) -> None:
        self.revision += 1
        for key, train in trains.items():
            if old := self.plan.trains.pop(key, None):
                self._numbered[old.number].discard(key)
                self._keyed[alias or key].discard(key)
                self._near.discard(key, old, self.runs.pop(key))
            if train:
                self.plan.trains[key], self.runs[key] = train, self.stretches.runs(train)
                self._numbered[train.number].add(key)
                self._keyed[alias or key].add(key)
                self._near.add(key, train, self.runs[key])

    def near(self, place: Stretch | str, from_s: float, until_s: float) -> set[str]:
        """Every train on that stretch, or at that station, in that time; and perhaps others."""
        return self._near.at(place, from_s, until_s)

    def described(self, description: str, now_s: float) -> str | None:
        """A number is used day after day, or several times in one, so the nearest in time."""

        def apart_s(key: str) -> float:
            calls = self.plan.trains[key].calls
            return max(0, calls[0].arrive_s - now_s, now_s - calls[-1].depart_s)

        keys = self._keyed.get(description, set())
        if description not in self.plan.trains:
            keys = keys | self._numbered.get(description, set())
        trains = self.plan.trains
        keys = {key for key in keys if trains[key].calls[0].arrive_s - now_s <= EARLIEST_S}
        return min(sorted(keys), key=apart_s, default=None)

    def progress(self, key: str, stations: Sequence[str]) -> int:
        """How many of its arrivals and departures along these stations are behind it."""
        behind = 0
        for actual in (one for one in self.actuals.get(key, ()) if one.happened):
            places = [n for n, station in enumerate(stations) if station == actual.station]
            for place in places[actual.visit : actual.visit + 1]:
                behind = max(behind, 2 * place + 1 + (actual.event == "depart"))
        return behind

    def with_actuals(
        self, key: str, news: Iterable[Actual], kept: Iterable[Actual] | None = None
    ) -> tuple[Actual, ...]:
        """A forecast never replaces what has happened. `kept` stands for those that it has."""
        kept = self.actuals.get(key, ()) if kept is None else kept
        known = {(one.station, one.visit, one.event): one for one in kept}
        for one in news:
            old = known.get(place := (one.station, one.visit, one.event))
            known[place] = old if old and old.happened and not one.happened else one
        return tuple(known.values())

    def name(self, station: str) -> str:
        return self._names.get(self.station(station), station)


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
