"""Reads one service day's rail, metro and tram trips from GTFS."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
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
    Station,
    Train,
    check_timezone,
    clock,
    first_fault,
    seconds_of,
)

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# Tram, metro, rail and monorail, and the same among the extended route types.
_ON_RAILS = {0, 1, 2, 12, *range(100, 200), *range(400, 500), *range(900, 1000)}
_NOBODY = "1"


def read_gtfs(path: Path, day: date) -> Plan:
    feed = Feed(path)
    agency = next(feed.rows("agency.txt", ["agency_timezone"], ["agency_name", "agency_url"]), None)
    if agency is None:
        raise InputError.at(path / "agency.txt", 1, "it names no agency")
    trips = _trips_on(feed, day)
    stops = _Stops(feed)
    times = defaultdict[str, list[Record]](list)
    optional = ["arrival_time", "departure_time", "pickup_type", "drop_off_type"]
    for row in feed.rows("stop_times.txt", ["trip_id", "stop_id", "stop_sequence"], optional):
        if row["trip_id"] in trips:
            times[row["trip_id"]].append(row)
    trains = {}
    for key, (trip, route) in trips.items():
        if not times[key]:
            raise trip.fault(f"trip {key} has no stop times")
        trains[key] = Train(
            trip.get("trip_short_name") or key,
            _calls(key, times[key], stops),
            route.get("route_short_name") or route.get("route_long_name"),
            trip.get("trip_headsign"),
            route.read("route_type", _whole),
        )
    repeated, calls = dict[str, Train](), 0
    for key, train in _with_frequencies(feed, trains):
        repeated[key], calls = train, calls + len(train.calls)
        if len(repeated) > MOST_TRAINS or calls > MOST_CALLS:
            limit = f"{MOST_TRAINS} trains or {MOST_CALLS} calls"
            raise InputError.at(path, None, f"that day has more than the limit of {limit}")
    return Plan(
        day,
        agency.read("agency_timezone", check_timezone),
        dict(sorted(stops.stations.items())),
        repeated,
        agency.get("agency_name"),
        agency.get("agency_url"),
    )


def _trips_on(feed: Feed, day: date) -> dict[str, tuple[Record, Record]]:
    """Each with its route."""
    running, covered = set[str](), list[date]()
    columns = ["service_id", *WEEKDAYS, "start_date", "end_date"]
    for row in feed.rows("calendar.txt", columns, needed=False):
        first, last = row.read("start_date", _date), row.read("end_date", _date)
        covered += first, last
        if first <= day <= last and row.read(WEEKDAYS[day.weekday()], _whole):
            running.add(row["service_id"])
    for row in feed.rows(
        "calendar_dates.txt", ["service_id", "date", "exception_type"], needed=False
    ):
        when, kind = row.read("date", _date), row["exception_type"]
        if kind not in ("1", "2"):
            raise row.fault("exception_type is 1 to add a day's service, or 2 to remove it")
        covered += [when] * (kind == "1")
        if when == day:
            (running.add if kind == "1" else running.discard)(row["service_id"])
    names = ["route_short_name", "route_long_name"]
    routes = {r["route_id"]: r for r in feed.rows("routes.txt", ["route_id", "route_type"], names)}
    trips, others = dict[str, tuple[Record, Record]](), 0
    names = ["trip_short_name", "trip_headsign"]
    for row in feed.rows("trips.txt", ["route_id", "service_id", "trip_id"], names):
        if row["service_id"] not in running:
            continue
        if (route := routes.get(row["route_id"])) is None:
            raise row.fault(f"routes.txt has no route {row['route_id']}")
        if route.read("route_type", _whole) not in _ON_RAILS:
            others += 1
        elif trips.setdefault(row["trip_id"], (row, route))[0] is not row:
            raise row.fault(f"trip {row['trip_id']} is listed twice")
    if not trips:
        span = f"covers {min(covered)} to {max(covered)}" if covered else "has no calendar"
        aside = f", only {others} trips of other modes" if others else ""
        raise InputError.at(feed.path, None, f"no train runs on {day}{aside}; the feed {span}")
    return trips


class _Stops:
    """Gathers the stations that are really called at."""

    def __init__(self, feed: Feed) -> None:
        optional = ["stop_name", "stop_lat", "stop_lon", "parent_station", "platform_code"]
        self._rows = {row["stop_id"]: row for row in feed.rows("stops.txt", ["stop_id"], optional)}
        self._codes = Counter(
            (r.get("parent_station"), r.get("platform_code")) for r in self._rows.values()
        )
        self.stations: dict[str, Station] = {}

    def of(self, call: Record) -> tuple[str, str]:
        """Its station and platform."""
        stop = self._known(call, call["stop_id"])
        parent, code = stop.get("parent_station"), stop.get("platform_code")
        place = self._known(stop, parent) if parent else stop
        if (key := place["stop_id"]) not in self.stations:
            self.stations[key] = Station(place.get("stop_name") or key, _position(place))
        if parent and self._codes[parent, code] > 1:
            code = stop["stop_id"]
        self.stations[key].platforms[code] = stop["stop_id"]
        return key, code

    def _known(self, user: Record, key: str) -> Record:
        if key not in self._rows:
            raise user.fault(f"stops.txt has no stop {key}")
        return self._rows[key]


def _calls(trip: str, unsorted: list[Record], stops: _Stops) -> tuple[Call, ...]:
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


def _with_frequencies(feed: Feed, trains: dict[str, Train]) -> Iterator[tuple[str, Train]]:
    starts = defaultdict[str, list[range]](list)
    columns = ["trip_id", "start_time", "end_time", "headway_secs"]
    for row in feed.rows("frequencies.txt", columns, needed=False):
        if not (headway_s := row.read("headway_secs", _whole)):
            raise row.fault("headway_secs must be more than 0")
        first_s, end_s = row.read("start_time", seconds_of), row.read("end_time", seconds_of)
        starts[row["trip_id"]].append(range(first_s, end_s, headway_s))
    for key, train in trains.items():
        if key not in starts:
            yield key, train
        for start_s in (start_s for period in starts.get(key, ()) for start_s in period):
            by_s = start_s - train.calls[0].depart_s
            calls = (
                replace(c, arrive_s=max(0, c.arrive_s + by_s), depart_s=c.depart_s + by_s)
                for c in train.calls
            )
            name = f"{key}@{clock(start_s)}"
            yield (
                name,
                replace(
                    train, number=name if train.number == key else train.number, calls=tuple(calls)
                ),
            )


def _position(stop: Record) -> tuple[float, float] | None:
    if not stop.get("stop_lat"):
        return None
    lat, lon = (
        stop.read(c, lambda text: float(text.replace(",", "."))) for c in ("stop_lat", "stop_lon")
    )
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise stop.fault(f"lat {lat}, lon {lon} is not on the earth; check their order")
    return lat, lon


def _whole(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}(\.0*)?", text):
        raise ValueError(f"'{text[:40]}' is not a whole number")
    return int(text.partition(".")[0])


def _date(text: str) -> date:
    if not re.fullmatch(r"[0-9]{8}|[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        raise ValueError(f"'{text[:40]}' is not a date; write it like 20260301")
    return date.fromisoformat(text)
