"""GTFS-Realtime: trip updates in, as actual times; and the committed changes out."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as rt

from gateway.base.errors import RefusedError
from gateway.services.plans.timetable import Actual, Event, Timetable
from specs.formats.timetables.plan import Call, Train

_EVENTS: dict[str, Event] = {"arrival": "arrive", "departure": "depart"}
_FURTHEST_S = 96 * 3600


@dataclass
class Updates:
    actuals: dict[str, tuple[Actual, ...]] = field(default_factory=dict)
    unknown_trips: list[str] = field(default_factory=list)
    unmatched_calls: int = 0


def read_updates(timetable: Timetable, data: bytes) -> Updates:
    """A time up to the feed's own counts as having happened, and a later one as a forecast."""
    try:
        feed = rt.FeedMessage.FromString(data)
    except DecodeError:
        feed = rt.FeedMessage()
    if not feed.header.timestamp:
        raise RefusedError("this is not a GTFS-Realtime message with a timestamp")
    found, now_s = Updates(), feed.header.timestamp - timetable.start_utc_s
    for update in (entity.trip_update for entity in feed.entity if entity.HasField("trip_update")):
        trip, trains = update.trip, timetable.plan.trains
        key = next(
            (k for k in (trip.trip_id, f"{trip.trip_id}@{trip.start_time:0>8}") if k in trains),
            None,
        )
        if key is None or trip.start_date not in ("", f"{timetable.plan.day:%Y%m%d}"):
            found.unknown_trips.append(str(trip.trip_id)[:64])
            continue
        news: list[Actual] = []
        for stop in update.stop_time_update:
            times = list(_actuals(timetable, key, stop, now_s))
            found.unmatched_calls += not times
            news += times
        found.actuals[key] = timetable.with_actuals(key, news)
    return found


def _actuals(timetable: Timetable, key: str, stop: Any, now_s: float) -> Iterator[Actual]:
    # A feed's delays count from the timetable that its maker has, which is the imported one.
    calls = (timetable.imported.trains.get(key) or timetable.plan.trains[key]).calls

    def matches(call: Call) -> bool:
        if stop.HasField("stop_sequence"):
            return bool(call.sequence == stop.stop_sequence)
        return stop.stop_id in timetable.plan.stations[call.station].platforms.values()

    for place in [n for n, call in enumerate(calls) if matches(call)][:1]:
        call = calls[place]
        visit = sum(earlier.station == call.station for earlier in calls[:place])
        for name, event in _EVENTS.items():
            told, planned_s = (
                getattr(stop, name),
                call.arrive_s if event == "arrive" else call.depart_s,
            )
            at_s = told.time - timetable.start_utc_s if told.time else planned_s + told.delay
            if (told.time or told.HasField("delay")) and abs(at_s) < _FURTHEST_S:
                yield Actual(call.station, visit, event, round(at_s), at_s <= now_s)


def changes_as_updates(timetable: Timetable, now_utc_s: float) -> bytes:
    """Every train that differs from the imported plan."""
    feed, imported, now = rt.FeedMessage(), timetable.imported.trains, timetable.plan.trains
    feed.header.gtfs_realtime_version, feed.header.timestamp = "2.0", int(now_utc_s)
    for key in (key for key in {**imported, **now} if imported.get(key) != now.get(key)):
        update = feed.entity.add(id=key).trip_update
        update.trip.trip_id, update.trip.start_date = key, f"{timetable.plan.day:%Y%m%d}"
        if key not in now:
            update.trip.schedule_relationship = rt.TripDescriptor.CANCELED
        else:
            if key not in imported:
                update.trip.schedule_relationship = rt.TripDescriptor.ADDED
            _add_calls(update, timetable, imported.get(key, now[key]), now[key])
    return bytes(feed.SerializeToString())


def _add_calls(update: Any, timetable: Timetable, old: Train, new: Train) -> None:
    """The format cannot add a stop to a trip, so a new call at an existing train is left out."""
    made = {(call.sequence, call.station): call for call in new.calls}
    for planned in old.calls:
        stop = update.stop_time_update.add(stop_sequence=planned.sequence)
        call = made.get((planned.sequence, planned.station))
        stop.stop_id = timetable.plan.stations[planned.station].platforms.get(
            planned.platform, planned.station
        )
        if call is None or (planned.stops and not call.stops):
            stop.schedule_relationship = rt.TripUpdate.StopTimeUpdate.SKIPPED
        else:
            stop.arrival.time = int(timetable.start_utc_s + call.arrive_s)
            stop.departure.time = int(timetable.start_utc_s + call.depart_s)
