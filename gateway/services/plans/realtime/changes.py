"""The committed changes, as trip updates to the imported timetable."""

from collections.abc import Sequence
from typing import Any

from google.transit import gtfs_realtime_pb2 as rt

from gateway.services.plans.timetable import Timetable
from specs.formats.timetables.plan import Call, Train

Trip, Stop = rt.TripDescriptor, rt.TripUpdate.StopTimeUpdate


def changes_as_updates(timetables: Sequence[Timetable], now_utc_s: float) -> bytes:
    """Every train that differs from the imported plan. The entities of the first day are named as
    its trains are, and those of the others have their day too."""
    feed = rt.FeedMessage()
    feed.header.gtfs_realtime_version, feed.header.timestamp = "2.0", int(now_utc_s)
    for timetable in timetables:
        plan, now = timetable.imported, timetable.official().trains
        for key in (key for key in {**plan.trains, **now} if plan.trains.get(key) != now.get(key)):
            name = key if timetable is timetables[0] else f"{key}/{plan.day}"
            _fill(feed.entity.add(id=name).trip_update, timetable, key, now.get(key))
    return bytes(feed.SerializeToString())


def _fill(update: Any, timetable: Timetable, key: str, new: Train | None) -> None:
    plan, trip = timetable.imported, update.trip
    trip.trip_id, trip.start_date = key, f"{plan.day:%Y%m%d}"
    if (old := plan.trains.get(key)) and (repeat := plan.repeats(key)):
        trip.trip_id, trip.start_time = repeat
        if (plan.repeated or {}).get(trip.trip_id) is False:
            trip.schedule_relationship = Trip.UNSCHEDULED
    if new is None:
        trip.schedule_relationship = Trip.CANCELED
    elif old is None:
        trip.schedule_relationship = Trip.ADDED
        for number, call in enumerate(new.calls, 1):
            _add_call(update, timetable, number, call, call)
    else:  # The format cannot add a stop to a trip, so a new call is left out.
        made = {(call.sequence, call.station): call for call in new.calls}
        for call in old.calls:
            _add_call(
                update, timetable, call.sequence, call, made.get((call.sequence, call.station))
            )


def _add_call(
    update: Any, timetable: Timetable, number: int, planned: Call, call: Call | None
) -> None:
    platforms = timetable.plan.stations[planned.station].platforms
    usual = platforms.get(planned.platform) or min(platforms.values(), default=planned.station)
    stop = update.stop_time_update.add(stop_sequence=number, stop_id=usual)
    if call is None or (planned.stops and not call.stops):
        stop.schedule_relationship = Stop.SKIPPED
        return
    if update.trip.schedule_relationship == Trip.UNSCHEDULED:
        stop.schedule_relationship = Stop.UNSCHEDULED
    stop.arrival.time = int(timetable.start_utc_s + call.arrive_s)
    stop.departure.time = int(timetable.start_utc_s + call.depart_s)
    if (assigned := platforms.get(call.platform, usual)) != usual:
        # The reference wants the two to agree.
        stop.stop_id = stop.stop_time_properties.assigned_stop_id = assigned
