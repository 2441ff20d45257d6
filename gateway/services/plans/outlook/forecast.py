"""When each train will reach the rest of its stations, from what has been seen of it. No clock.

A train that is overdue where it would have been reported is still short of there. So its forecast
begins at the present moment, and moves with it.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from gateway.services.plans.days.calendar import OVERLAP_S
from gateway.services.plans.describer.consist import numbers_in
from gateway.services.plans.drafts.edits import LATEST_S
from gateway.services.plans.timetable import Actual, Event, Timetable, way_of
from specs.formats.timetables.plan import Call, Train

LATE_S = 30
"""A train counts as late from this much."""
LEAST_STOP_S = 30
"""A late train makes up time only by cutting its stops to this."""
MOST_NOT_STARTED = 50

State = Literal["not-started", "standing", "overdue", "running"]
_Time = tuple[int, Event, int]
"""The place along a train's way, what it does there, and when."""


@dataclass(frozen=True)
class Forecast:
    key: str
    state: State
    """`standing` at a station; `overdue` at the next one; `running` while a report is not due."""
    late_s: int
    place: tuple[str, ...]
    """The station that it is at, or the two that it is between."""
    since_s: int
    """When it came to that station, or was due at the next. If it has not started, when it should
    have."""
    berth: str | None
    calls: tuple[Call, ...]
    """Every station from `place` on, at the times that are expected."""
    doubtful: bool
    """Nothing shows where it is, and it has lost its turn."""

    def ahead(self, now_s: int) -> Train:
        """As a train of the plan, for finding conflicts. A platform is held from now on."""
        first, *rest = self.calls
        if len(self.place) > 1 or (self.state == "not-started" and not self.berth):
            first = replace(first, platform="")
        first = replace(first, arrive_s=min(max(first.arrive_s, now_s), first.depart_s))
        return Train(self.key, (first, *rest))


class Forecaster:
    """For one timetable. `watched` are the stations at which the describer sees every train."""

    def __init__(self, timetable: Timetable, watched: Collection[str], patience_s: float) -> None:
        self._timetable, self._watched, self._patience_s = timetable, watched, patience_s
        self._fed: set[tuple[str, Event]] = set()
        """What a real-time feed has reported of any train, at the other stations."""
        self._read: dict[str, tuple[Actual, ...]] = {}
        self._finished: set[str] = set()
        self._starts: list[tuple[int, str]] = []
        self._firsts: dict[str, tuple[Train, list[int]]] = {}
        """When each train is first to be reported, if it ever is."""
        self._starts_for = (0, 0)

    def late(
        self, revision: int, berths: Mapping[str, str], now_s: int
    ) -> tuple[list[Forecast], int]:
        """The late trains, those that have been seen first; and how many more have not started."""
        timetable, trains = self._timetable, self._timetable.plan.trains
        self._catch_up(revision)
        where = {
            key: berth
            for berth, shown in berths.items()
            for number in numbers_in(shown)
            if (key := timetable.described(number, now_s))
        }
        seen = (timetable.actuals.keys() | where.keys()) & trains.keys()
        # Once its day is over, a plan is only a record.
        due = bisect_left(self._starts, (now_s - LATE_S + 1, "")) if now_s <= LATEST_S else 0
        starts = (key for _, key in reversed(self._starts[:due]) if key not in seen)
        unseen = (key for key in starts if self._is_awaited(key, now_s))
        seen = {key for key in seen if key in where or not timetable.cancelled(key)}
        keys = [*sorted(seen - (self._finished - where.keys())), *islice(unseen, MOST_NOT_STARTED)]
        found = {key: self._of(key, where.get(key), now_s) for key in keys}
        self._finished.update(key for key, one in found.items() if one is None)
        late = [one for one in found.values() if one and one.late_s >= LATE_S]
        return sorted(late, key=lambda one: one.doubtful), sum(1 for _ in unseen)

    def _is_awaited(self, key: str, now_s: int) -> bool:
        timetable = self._timetable
        long_over = timetable.plan.trains[key].calls[-1].depart_s + OVERLAP_S < now_s
        return not (timetable.cancelled(key) or (long_over and key in timetable.guests))

    def _of(self, key: str, berth: str | None, now_s: int) -> Forecast | None:
        """None once it has finished, or has left the stations that report it for good."""
        calls = self._calls(key)
        actuals = self._timetable.actuals.get(key, ())
        behind = self._timetable.progress(key, [call.station for call in calls])
        if len(calls) < 2 or behind >= 2 * len(calls) - 1:
            return None
        known = _by_place(calls, actuals)
        times, last = dict(self._expected(calls, known, behind, now_s)), (len(calls) - 1, "arrive")
        # A feed drops a train as it ends, and so never says that it has.
        dropped = last in known and not berth and known[last].at_s + self._patience_s < now_s
        if dropped or times[last] < now_s:
            return None
        ahead = {one for one, at_s in times.items() if at_s >= now_s}
        n, event, due_s = next(one for one in _planned(calls) if one[:2] in ahead)
        there = behind == 2 * n + 1
        state: State = "overdue"
        if times[n, event] > now_s or not self._reports(calls[n], event):
            state = "standing" if there and n else "running"
        elif not behind or (there and not n):
            state = "not-started"
        elif there:
            state = "standing"
        between = event == "arrive" and state != "not-started"
        came = known.get((n, "arrive")) if state == "standing" else None
        since_s = came.at_s if came else due_s
        rest = [
            replace(call, arrive_s=arrive_s, depart_s=times.get((m, "depart"), arrive_s))
            for m, call in enumerate(calls[n:], n)
            for arrive_s in [times.get((m, "arrive"), since_s)]
        ]
        if between:  # However long it has been there, it is the run to come that matters.
            left_s = rest[0].arrive_s - (due_s - calls[n - 1].depart_s)
            rest.insert(0, replace(calls[n - 1], arrive_s=left_s, depart_s=left_s))
        place, late_s = tuple(c.station for c in rest[: 1 + between]), times[n, event] - due_s
        lost = state != "running" and not (berth or there) and late_s > self._patience_s
        return Forecast(key, state, late_s, place, since_s, berth, tuple(rest), lost)

    def _expected(
        self, calls: list[Call], known: Mapping[tuple[int, str], Actual], behind: int, now_s: int
    ) -> Iterator[tuple[tuple[int, str], int]]:
        before: tuple[int, int] | None = None  # As it was planned, and as it is.
        for n, event, planned_s in _planned(calls):
            actual, at_s = known.get((n, event)), planned_s
            if before and event == "arrive":
                at_s = before[1] + planned_s - before[0]
            elif before:
                at_s = before[1] + min(planned_s - before[0], LEAST_STOP_S)
                at_s = max(at_s, planned_s) if calls[n].stops else at_s
            if 2 * n + (event == "depart") < behind:
                at_s = actual.at_s if actual else at_s
            elif n or event == "depart":  # It need not be at its first station until it leaves.
                if actual:
                    at_s = max(actual.at_s, before[1] if before else actual.at_s)
                if self._reports(calls[n], event):
                    at_s = max(at_s, now_s)
                yield (n, event), at_s
            before = planned_s, at_s

    def _reports(self, call: Call, event: Event) -> bool:
        return call.station in self._watched or (call.stops and (call.station, event) in self._fed)

    def _calls(self, key: str) -> list[Call]:
        """With one for each station that it passes, and as a feed says that it will make them."""
        runs, calls = self._timetable.runs[key], self._timetable.plan.trains[key].calls
        if (told := self._timetable.report(key)).skips or told.platforms:
            calls = tuple(
                replace(
                    call,
                    stops=call.stops and call.station not in told.skips,
                    platform=told.platforms.get(call.station, call.platform),
                )
                for call in calls
            )
        found, coming = [calls[0]], list(calls[:0:-1])
        for station, run in zip(way_of(runs)[1:], runs, strict=True):
            while coming and coming[-1].station == run.origin:  # Two calls in a row there.
                found[-1] = replace(found[-1], depart_s=coming.pop().depart_s)
            called = coming and coming[-1].station == station
            found += [
                coming.pop() if called else Call(station, run.leave_s, run.leave_s, "", False)
            ]
        return found

    def _catch_up(self, revision: int) -> None:
        for key, actuals in self._timetable.actuals.items():
            if self._read.get(key) is not actuals:
                self._read[key] = actuals
                self._finished.discard(key)
                fed = (a for a in actuals if a.happened and a.station not in self._watched)
                self._fed.update((one.station, one.event) for one in fed)
        if self._starts_for != (revision, len(self._fed)):
            kept = self._firsts if self._starts_for[1] == len(self._fed) else {}
            trains = self._timetable.plan.trains if self._watched or self._fed else {}
            self._firsts = {
                key: kept[key]
                if key in kept and kept[key][0] is train
                else (train, self._first(key))
                for key, train in trains.items()
            }
            self._starts = sorted((s, key) for key, (_, due) in self._firsts.items() for s in due)
            self._starts_for, self._finished = (revision, len(self._fed)), set()

    def _first(self, key: str) -> list[int]:
        calls = self._calls(key)
        due = (s for n, event, s in _planned(calls)[1:] if self._reports(calls[n], event))
        return list(islice(due, 1))


def _planned(calls: list[Call]) -> list[_Time]:
    """Its run ends as it arrives at its last station."""
    times: list[_Time] = []
    for n, call in enumerate(calls):
        times += [(n, "arrive", call.arrive_s), (n, "depart", call.depart_s)]
    return times[:-1]


def _by_place(calls: list[Call], actuals: Collection[Actual]) -> dict[tuple[int, str], Actual]:
    places: dict[str, list[int]] = {}
    for n, call in enumerate(calls):
        places.setdefault(call.station, []).append(n)
    return {
        (n, one.event): one
        for one in actuals
        for n in places.get(one.station, [])[one.visit : one.visit + 1]
    }
