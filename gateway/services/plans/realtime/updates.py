"""Finds the day and the train that each trip update is about, by its schedule relationship."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any

from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as rt

from gateway.base.errors import RefusedError
from gateway.services.plans.drafts.edits import LATEST_S
from gateway.services.plans.realtime.stop_times import along, journey_in
from gateway.services.plans.timetable import EARLIEST_S, Actual, Report, Timetable
from specs.formats.timetables.plan import MOST_TRAINS, Train, clock, seconds_of

Trip = rt.TripDescriptor
_ABOUT_TO_START_S, _MAY_STILL_RUN_S = 3600, 3 * 3600
_CLOCKS_DIFFER_S = 60
Days = Callable[[date | None, float], Timetable | None]
"""That day's timetable; with no day, the one that is running at that time."""


@dataclass
class News:
    """For one day, by train."""

    actuals: dict[str, tuple[Actual, ...]] = field(default_factory=dict)
    reports: dict[str, Report] = field(default_factory=dict)


@dataclass
class Updates:
    days: dict[date, News] = field(default_factory=lambda: defaultdict(News))
    unknown_trips: list[str] = field(default_factory=list)
    unmatched_calls: int = 0

    @property
    def trains(self) -> int:
        return sum(len(news.reports) for news in self.days.values())


def read_updates(days: Days, data: bytes, now_utc_s: float) -> Updates:
    try:
        feed = rt.FeedMessage.FromString(data)
    except DecodeError:
        feed = rt.FeedMessage()
    if not feed.header.timestamp:
        raise RefusedError("this is not a GTFS-Realtime message with a timestamp")
    live = (entity for entity in feed.entity if not entity.is_deleted)
    updates = [entity.trip_update for entity in live if entity.HasField("trip_update")]
    # While a producer moves on from ADDED, it sends each extra trip both ways.
    newer = (u for u in updates if u.trip.schedule_relationship in (Trip.DUPLICATED, Trip.NEW))
    twice = {key for one in newer for key in (one.trip.trip_id, one.trip_properties.trip_id)}
    reader = _Reader(days, min(feed.header.timestamp, now_utc_s + _CLOCKS_DIFFER_S))
    for update in updates:
        trip = update.trip
        if trip.schedule_relationship == Trip.ADDED and trip.trip_id in twice:
            continue
        if not reader.take(update):
            name = trip.trip_id or trip.modified_trip.affected_trip_id or "(no trip_id)"
            reader.found.unknown_trips.append(_text(name)[:64])
    return reader.found


class _Reader:
    def __init__(self, days: Days, now_utc_s: float) -> None:
        self._days, self._now_utc_s, self.found = days, now_utc_s, Updates()

    def take(self, update: Any) -> bool:
        """False if it is about no train that can be placed."""
        trip, given = update.trip, update.trip_properties
        kind, key = trip.schedule_relationship, _text(trip.trip_id)
        if kind == Trip.DUPLICATED:
            when = given.start_date or trip.start_date
            return self._copy(update, when, _text(given.trip_id), _text(given.start_time))
        if not key or not (timetable := self._day(trip.start_date)):
            return False
        if kind in (Trip.ADDED, Trip.NEW) and key in timetable.imported.trains:
            return self._copy(update, trip.start_date, "", _text(trip.start_time))
        if kind in (Trip.ADDED, Trip.NEW):
            timetable = self._home(timetable, key, update)
            if timetable.own(key):  # A dispatcher has added it too.
                return self._apply(timetable, key, update, Report(), whole=True)
            extra = journey_in(timetable, update, key)
            return bool(extra) and self._extra(timetable, key, update, extra, whole=True)
        if not (found := self._find(timetable, update)):
            return False
        timetable, key = found
        extra = timetable.report(key).extra
        if self._is_overtaken(timetable, key):
            return True
        if kind in (Trip.CANCELED, Trip.DELETED):
            news = self.found.days[timetable.plan.day]
            news.reports[key] = Report("cancelled", extra=extra, as_of_utc_s=self._now_utc_s)
            news.actuals[key] = tuple(a for a in timetable.actuals.get(key, ()) if a.happened)
            return True
        if kind == Trip.REPLACEMENT:
            return self._apply(timetable, key, update, Report("replaced", extra=extra), whole=True)
        return self._apply(
            timetable, key, update, Report("extra", extra=extra) if extra else Report()
        )

    def _is_overtaken(self, timetable: Timetable, key: str) -> bool:
        return self._now_utc_s < timetable.report(key).as_of_utc_s

    def _day(self, start_date: str | bytes) -> Timetable | None:
        try:
            when = datetime.strptime(_text(start_date), "%Y%m%d").date() if start_date else None
        except ValueError:
            return None
        return self._days(when, self._now_utc_s)

    def _find(self, timetable: Timetable, update: Any) -> tuple[Timetable, str] | None:
        trip, trains = update.trip, timetable.plan.trains
        key, start_s = _text(trip.trip_id), _seconds(_text(trip.start_time))
        if start_s is not None and (repeat := f"{key}@{clock(start_s)}") in trains:
            key = repeat
        elif start_s is not None and (timetable.plan.repeated or {}).get(key) is False:
            # Such a trip keeps a headway and no times, so it may start at any moment.
            keys = [k for k in timetable.imported.trains if k.rpartition("@")[0] == key]
            nearest = (abs(seconds_of(k.rpartition("@")[2]) - start_s) for k in keys)
            key = min(zip(nearest, keys, strict=True), default=(0, key))[1]
        timetable = self._home(timetable, key, update)
        if not (train := timetable.plan.trains.get(key)) or key in timetable.guests:
            return None
        # With no date, it is not about a day that is still far off.
        now_s = self._now_utc_s - timetable.start_utc_s
        far_off = not trip.start_date and now_s < min(0, train.calls[0].arrive_s - EARLIEST_S)
        return None if far_off else (timetable, key)

    def _home(self, timetable: Timetable, key: str, update: Any) -> Timetable:
        """With no date, it is the running day's, unless another day's run of it is under way."""
        if update.trip.start_date:
            return timetable
        stops = update.stop_time_update
        times = (one.time for stop in stops for one in (stop.arrival, stop.departure) if one.time)
        at_s = next(times, self._now_utc_s) - timetable.start_utc_s
        near = timetable.described(key, at_s)
        if not (near and (guest := timetable.guests.get(near)) and guest.key == key):
            return timetable
        first, *_, last = timetable.plan.trains[near].calls
        ends_s = max([last.depart_s, *(one.at_s for one in timetable.actuals.get(near, ()))])
        under_way = first.arrive_s - _ABOUT_TO_START_S <= at_s <= ends_s + _MAY_STILL_RUN_S
        return (under_way and self._days(guest.day, self._now_utc_s)) or timetable

    def _copy(self, update: Any, start_date: str, name: str, start_time: str) -> bool:
        """A new train, like one that is planned. That one is left as it is."""
        like, start_s = _text(update.trip.trip_id), _seconds(start_time)
        if start_s is None or not (timetable := self._day(start_date)):
            return False
        homes = (
            one for one in (timetable, self._day(update.trip.start_date), self._day("")) if one
        )
        copies = (
            train
            for home in homes
            for key, train in home.imported.trains.items()
            if key == like or key.startswith(f"{like}@")
        )
        name = name or f"{like}@{clock(start_s)}"
        if not (original := next(copies, None)) or name in timetable.imported.trains:
            return False
        number = _text(update.trip_properties.trip_short_name)[:200] or name
        extra = replace(original.later(start_s - original.calls[0].depart_s), number=number)
        return self._extra(timetable, name, update, extra)

    def _extra(
        self, timetable: Timetable, key: str, update: Any, extra: Train | None, whole: bool = False
    ) -> bool:
        trains = timetable.plan.trains
        count = len(trains) + len(self.found.days[timetable.plan.day].reports)
        if (
            len(key) > 200
            or key in timetable.guests
            or (key not in trains and count >= MOST_TRAINS)
        ):
            return False
        return self._apply(timetable, key, update, Report("extra", extra=extra), whole)

    def _apply(
        self, timetable: Timetable, key: str, update: Any, report: Report, whole: bool = False
    ) -> bool:
        if self._is_overtaken(timetable, key):
            return True
        # A feed's delays count from the timetable that its maker has, which is the imported one.
        train = timetable.imported.trains.get(key) or report.extra or timetable.plan.trains[key]
        seen_s = min(self._now_utc_s, update.timestamp or self._now_utc_s) - timetable.start_utc_s
        told = along(timetable, train, update, seen_s, whole, timetable.own(key))
        news = self.found.days[timetable.plan.day]
        kept = [
            one
            for one in timetable.actuals.get(key, ())
            if one.happened or (one.station, one.visit) in told.unmentioned
        ]
        news.actuals[key] = timetable.with_actuals(key, told.actuals, kept)
        was, behind = timetable.report(key), {station for station, _ in told.unmentioned}
        news.reports[key] = replace(
            report,
            as_of_utc_s=self._now_utc_s,
            skips=(*(one for one in was.skips if one in behind), *told.skips),
            platforms={k: v for k, v in was.platforms.items() if k in behind} | told.platforms,
        )
        self.found.unmatched_calls += told.unmatched
        return True


def _seconds(text: str) -> int | None:
    with suppress(ValueError):
        return at_s if (at_s := seconds_of(text)) <= LATEST_S else None
    return None


def _text(value: str | bytes) -> str:
    """The library hands over as bytes a string that is not UTF-8."""
    return value.decode(errors="replace") if isinstance(value, bytes) else value
