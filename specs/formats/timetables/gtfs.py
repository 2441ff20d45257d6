"""Reads the rail, metro and tram trips of some service days from GTFS."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from pathlib import Path

from specs.errors import InputError
from specs.files.table_file import Record
from specs.formats.timetables.feed import Feed
from specs.formats.timetables.plan import (
    MOST_CALLS,
    MOST_TRAINS,
    Call,
    Plan,
    Train,
    check_timezone,
    clock,
    first_fault,
    seconds_of,
)
from specs.formats.timetables.stops import Stops

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MOST_CALLS_AT_ONCE = 3 * MOST_CALLS
"""Days with the same trains count once."""
# Tram, metro, rail and monorail, and the same among the extended route types.
_ON_RAILS = {0, 1, 2, 12, *range(100, 200), *range(400, 500), *range(900, 1000)}
_NOBODY = "1"


@dataclass(frozen=True)
class Imported:
    plans: list[Plan]
    """A day on which no train runs has none."""
    joined: dict[str, list[str]]
    """By station, the stops that were taken for its platforms."""


def read_gtfs(path: Path, day: date) -> Plan:
    return read_gtfs_days(path, [day]).plans[0]


def read_gtfs_days(path: Path, days: Sequence[date], join: bool = True) -> Imported:
    feed = Feed(path)
    agency = next(feed.rows("agency.txt", ["agency_timezone"], ["agency_name", "agency_url"]), None)
    if agency is None:
        raise InputError.at(path / "agency.txt", 1, "it names no agency")
    running, covered = _services(feed, days)
    wanted = set[str]().union(*running.values())
    trips, on_rails, others = _trips(feed, wanted)
    if not trips:
        when = f"on {days[0]}" if len(days) == 1 else f"from {days[0]} to {days[-1]}"
        span = f"covers {min(covered)} to {max(covered)}" if covered else "has no calendar"
        aside = f", only {others} trips of other modes" if others else ""
        raise InputError.at(path, None, f"no train runs {when}{aside}; the feed {span}")
    builder, zone = (
        _Builder(feed, trips, on_rails, join),
        agency.read("agency_timezone", check_timezone),
    )
    blank = Plan(days[0], zone, {}, {}, agency.get("agency_name"), agency.get("agency_url"))
    alike, plans, calls = dict[tuple[str, ...], Plan](), [], 0
    for day in days:
        keys = tuple(key for key, (trip, _) in trips.items() if trip["service_id"] in running[day])
        if keys and keys not in alike:
            alike[keys] = builder.filled(blank, keys)
            if (calls := calls + alike[keys].call_count) > MOST_CALLS_AT_ONCE:
                advice = "import fewer days at once"
                raise InputError.at(path, None, f"over {MOST_CALLS_AT_ONCE} calls; {advice}")
        plans += [replace(alike[keys], day=day)] if keys else []
    called = {key for plan in alike.values() for key in plan.stations}
    return Imported(plans, {k: v for k, v in sorted(builder.stops.joined.items()) if k in called})


def _services(feed: Feed, days: Sequence[date]) -> tuple[dict[date, set[str]], list[date]]:
    """Those that run on each day, and some dates that span the feed's calendar."""
    running, covered = {day: set[str]() for day in days}, list[date]()
    columns = ["service_id", *WEEKDAYS, "start_date", "end_date"]
    for row in feed.rows("calendar.txt", columns, needed=False):
        first, last = row.read("start_date", _date), row.read("end_date", _date)
        covered += first, last
        for day in days:
            if first <= day <= last and row.read(WEEKDAYS[day.weekday()], _whole):
                running[day].add(row["service_id"])
    for row in feed.rows(
        "calendar_dates.txt", ["service_id", "date", "exception_type"], needed=False
    ):
        when, kind = row.read("date", _date), row["exception_type"]
        if kind not in ("1", "2"):
            raise row.fault("exception_type is 1 to add a day's service, or 2 to remove it")
        covered += [when] * (kind == "1")
        if when in running:
            (running[when].add if kind == "1" else running[when].discard)(row["service_id"])
    return running, covered


def _trips(
    feed: Feed, services: Collection[str]
) -> tuple[dict[str, tuple[Record, Record]], set[str], int]:
    """Those services' trains, each with its route; the trains of any service; and how many of
    those services' trips are not trains."""
    names = ["route_short_name", "route_long_name"]
    routes = {r["route_id"]: r for r in feed.rows("routes.txt", ["route_id", "route_type"], names)}
    kinds = set(map(str, _ON_RAILS))
    railways = {key for key, r in routes.items() if r.get("route_type").partition(".")[0] in kinds}
    trips, on_rails, others = dict[str, tuple[Record, Record]](), set[str](), 0
    names = ["trip_short_name", "trip_headsign"]
    for row in feed.rows("trips.txt", ["route_id", "service_id", "trip_id"], names):
        if row.get("route_id") in railways:
            on_rails.add(row.get("trip_id"))
        if row["service_id"] not in services:
            continue
        if (route := routes.get(row["route_id"])) is None:
            raise row.fault(f"routes.txt has no route {row['route_id']}")
        if route.read("route_type", _whole) not in _ON_RAILS:
            others += 1
        elif trips.setdefault(row["trip_id"], (row, route))[0] is not row:
            raise row.fault(f"trip {row['trip_id']} is listed twice")
    return trips, on_rails, others


class _Builder:
    """Reads the trips once, for all the days."""

    def __init__(
        self, feed: Feed, trips: dict[str, tuple[Record, Record]], on_rails: set[str], join: bool
    ) -> None:
        self._path, times, used = feed.path, defaultdict[str, list[Record]](list), set[str]()
        optional = ["arrival_time", "departure_time", "pickup_type", "drop_off_type"]
        for row in feed.rows("stop_times.txt", ["trip_id", "stop_id", "stop_sequence"], optional):
            if row["trip_id"] in trips:
                times[row["trip_id"]].append(row)
            if row["trip_id"] in on_rails:
                used.add(row.get("stop_id"))
        self.stops = Stops(feed, used, join)
        self._trains: dict[str, Train] = {}
        self._platforms: dict[str, list[tuple[tuple[str, str], str]]] = {}
        for key, (trip, route) in trips.items():
            if not times[key]:
                raise trip.fault(f"trip {key} has no stop times")
            self._trains[key] = Train(
                trip.get("trip_short_name") or key,
                _calls(key, times[key], self.stops),
                route.get("route_short_name") or route.get("route_long_name"),
                trip.get("trip_headsign"),
                route.read("route_type", _whole),
            )
            self._platforms[key] = [(self.stops.of(row), row["stop_id"]) for row in times[key]]
        self._starts, self._exact = defaultdict[str, list[range]](list), dict[str, bool]()
        columns = ["trip_id", "start_time", "end_time", "headway_secs"]
        for row in feed.rows("frequencies.txt", columns, ["exact_times"], needed=False):
            if not (headway_s := row.read("headway_secs", _whole)):
                raise row.fault("headway_secs must be more than 0")
            first_s, end_s = row.read("start_time", seconds_of), row.read("end_time", seconds_of)
            self._starts[row["trip_id"]].append(range(first_s, end_s, headway_s))
            self._exact[row["trip_id"]] = row.get("exact_times") == "1"

    def filled(self, blank: Plan, keys: Sequence[str]) -> Plan:
        """With those trips, and the stations that they really call at."""
        trains, calls = dict[str, Train](), 0
        for name, train in (one for key in keys for one in self._repeated(key)):
            trains[name], calls = train, calls + len(train.calls)
            if len(trains) > MOST_TRAINS or calls > MOST_CALLS:
                limit = f"{MOST_TRAINS} trains or {MOST_CALLS} calls"
                raise InputError.at(self._path, None, f"a day has more than the limit of {limit}")
        platforms = defaultdict[str, dict[str, str]](dict)
        for (station, platform), stop in (one for key in keys for one in self._platforms[key]):
            platforms[station][platform] = stop
        return replace(
            blank,
            stations={key: self.stops.station(key, platforms[key]) for key in sorted(platforms)},
            trains=trains,
            repeated={key: self._exact[key] for key in keys if key in self._exact},
        )

    def _repeated(self, key: str) -> Iterator[tuple[str, Train]]:
        train = self._trains[key]
        if key not in self._starts:
            yield key, train
        for start_s in (start_s for period in self._starts.get(key, ()) for start_s in period):
            by_s, name = start_s - train.calls[0].depart_s, f"{key}@{clock(start_s)}"
            calls = (replace(c, arrive_s=max(0, c.arrive_s)) for c in train.later(by_s).calls)
            number = name if train.number == key else train.number
            yield name, replace(train, number=number, calls=tuple(calls))


def _calls(trip: str, unsorted: list[Record], stops: Stops) -> tuple[Call, ...]:
    rows = sorted(unsorted, key=lambda row: row.read("stop_sequence", _whole))
    times = {
        place: [row.read(column, seconds_of) for column in given]
        for place, row in enumerate(rows)
        if (given := [column for column in ("arrival_time", "departure_time") if row.get(column)])
    }
    for place in {0, len(rows) - 1} - times.keys():
        raise rows[place].fault(f"trip {trip} needs a time at its first and last stop")
    for before, after in list(pairwise(times)):
        left_s, each_s = times[before][-1], (times[after][0] - times[before][-1]) / (after - before)
        times |= {n: [left_s + round(each_s * (n - before))] for n in range(before + 1, after)}
    calls: list[Call] = []
    for place, row in enumerate(rows):
        station, platform = stops.of(row)
        sequence = row.read("stop_sequence", _whole)
        if calls and calls[-1].sequence == sequence:
            raise row.fault(f"trip {trip} has stop_sequence {sequence} twice")
        passes = row.get("pickup_type") == row.get("drop_off_type") == _NOBODY
        calls.append(
            Call(station, times[place][0], times[place][-1], platform, not passes, sequence)
        )
    if fault := first_fault(tuple(calls)):
        raise rows[fault[0]].fault(f"trip {trip}: {fault[1]}")
    return tuple(calls)


def _whole(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}(\.0*)?", text):
        raise ValueError(f"'{text[:40]}' is not a whole number")
    return int(text.partition(".")[0])


def _date(text: str) -> date:
    if not re.fullmatch(r"[0-9]{8}|[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        raise ValueError(f"'{text[:40]}' is not a date; write it like 20260301")
    return date.fromisoformat(text)
