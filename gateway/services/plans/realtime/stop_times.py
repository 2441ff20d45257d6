"""Lays one trip update's stop times along a train."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from google.transit import gtfs_realtime_pb2 as rt

from gateway.services.plans.timetable import EARLIEST_S, Actual, Event, Timetable
from specs.formats.timetables.plan import Call, Train, first_fault

Stop = rt.TripUpdate.StopTimeUpdate
_FURTHEST_S = 96 * 3600
_MOST_CALLS = 500


@dataclass
class Told:
    actuals: list[Actual] = field(default_factory=list)
    skips: list[str] = field(default_factory=list)
    platforms: dict[str, str] = field(default_factory=dict)
    unmentioned: set[tuple[str, int]] = field(default_factory=set)
    """The visits before the first that it speaks of. A feed may drop those once they are past."""
    unmatched: int = 0


def along(
    timetable: Timetable,
    train: Train,
    update: Any,
    seen_s: float,
    whole: bool,
    committed: Train | None,
) -> Told:
    """`seen_s` is when the train was last seen. With `whole`, the update describes a journey of
    its own, and numbers the stops in its own way."""
    replaces = update.trip.schedule_relationship == rt.TripDescriptor.REPLACEMENT
    told, calls = Told(), train.calls
    stops = _placed(timetable, calls, update.stop_time_update, whole)
    told.unmatched = len(update.stop_time_update) - len(stops)
    given_once = update.HasField("delay") and not whole and abs(update.delay) < _FURTHEST_S
    delay_s: float | None = update.delay if given_once else None
    first = 0 if replaces or delay_s is not None else min(stops, default=0)
    held = {(c.station, c.sequence): c for c in committed.calls} if committed else {}
    for place, call in enumerate(calls):
        visit = sum(earlier.station == call.station for earlier in calls[:place])
        if place < first:
            told.unmentioned.add((call.station, visit))
            continue
        stop = stops.get(place, Stop(schedule_relationship=Stop.SKIPPED) if replaces else Stop())
        named = _stop_id(stop) if whole else stop.stop_time_properties.assigned_stop_id
        station, platform = timetable.stops.get(named, ("", ""))
        told.unmatched += bool(named) and station != call.station
        if station == call.station and platform != call.platform:
            told.platforms[station] = platform
        if stop.schedule_relationship == Stop.SKIPPED:
            told.skips += [call.station] * call.stops
            continue
        if stop.schedule_relationship == Stop.NO_DATA:
            delay_s = None
            continue
        events = list(_events(timetable, stop, call))
        given = [at_s for *_, at_s, _ in events if at_s is not None]
        if place in stops and not given:
            told.unmatched, delay_s = told.unmatched + 1, None
        for event, planned_s, at_s, sure in events:
            if at_s is not None:
                delay_s = at_s - planned_s
                happened = sure and at_s <= seen_s
                told.actuals.append(Actual(call.station, visit, event, round(at_s), happened))
            elif delay_s is not None and (place, event) not in _ends(calls):
                now = held.get((call.station, call.sequence), call)
                now_s = now.arrive_s if event == "arrive" else now.depart_s
                at_s = max(planned_s + delay_s, now_s) if now_s > planned_s else planned_s + delay_s
                at_s = min([at_s, *given]) if event == "arrive" else at_s
                told.actuals.append(Actual(call.station, visit, event, round(at_s), False, True))
    # A station that it calls at twice is skipped only if both calls are.
    calling = Counter(call.station for call in calls if call.stops)
    told.skips = [key for key, times in Counter(told.skips).items() if times == calling[key]]
    return told


def journey_in(timetable: Timetable, update: Any, key: str) -> Train | None:
    """The train that a new trip's stop times describe. One that is known keeps its earlier times
    as its plan, so that it can be seen to run late."""
    calls = []
    for number, stop in enumerate(update.stop_time_update[:_MOST_CALLS], 1):
        times = [
            round((one.scheduled_time or one.time) - timetable.start_utc_s)
            for one in (stop.arrival, stop.departure)
            if one.scheduled_time or one.time
        ]
        place = timetable.stops.get(_stop_id(stop))
        if place and times and all(abs(s) < _FURTHEST_S for s in times):
            stops = stop.schedule_relationship != Stop.SKIPPED
            calls.append(Call(place[0], times[0], times[-1], place[1], stops, number))
    known, stations = timetable.report(key).extra, [call.station for call in calls]
    if known and calls and stations == [call.station for call in known.calls[-len(calls) :]]:
        return known
    if first_fault(tuple(calls)):
        return None
    name, sign = (
        text[:200] if isinstance(text, str) else ""
        for text in (update.trip_properties.trip_short_name, update.trip_properties.trip_headsign)
    )
    return Train(name or key, tuple(calls), destination=sign)


def _placed(
    timetable: Timetable, calls: Sequence[Call], stops: Sequence[Any], whole: bool
) -> dict[int, Any]:
    """By place among the calls. Stops come in running order, which tells two visits apart."""
    numbered = {call.sequence: place for place, call in enumerate(calls)}
    found: dict[int, Any] = {}
    for stop in stops:
        if stop.HasField("stop_sequence") and not whole:
            place = numbered.get(stop.stop_sequence)
        else:
            station, _ = timetable.stops.get(_stop_id(stop), (stop.stop_id, ""))
            onward = range(max(found, default=-1) + 1, len(calls))
            visits = (n for n in (*onward, *range(len(calls))) if calls[n].station == station)
            place = next(visits, None)
        if place is not None:
            found[place] = stop
    return found


def _events(
    timetable: Timetable, stop: Any, call: Call
) -> Iterator[tuple[Event, int, float | None, bool]]:
    """Each with its planned time, the time that is given, and whether that is beyond doubt."""
    both: tuple[tuple[Event, Any, int], ...] = (
        ("arrive", stop.arrival, call.arrive_s),
        ("depart", stop.departure, call.depart_s),
    )
    for event, one, planned_s in both:
        at_s = one.time - timetable.start_utc_s if one.time else planned_s + one.delay
        given = (one.time or one.HasField("delay")) and planned_s - EARLIEST_S < at_s < _FURTHEST_S
        yield event, planned_s, at_s if given else None, not one.uncertainty


def _ends(calls: Sequence[Call]) -> tuple[tuple[int, Event], ...]:
    """A train does not arrive at its first station, nor leave its last."""
    return (0, "arrive"), (len(calls) - 1, "depart")


def _stop_id(stop: Any) -> str:
    key: str = stop.stop_time_properties.assigned_stop_id or stop.stop_id
    return key
