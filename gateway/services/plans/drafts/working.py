"""Works a draft's edits out, over the official plan."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import assert_never

from gateway.base.errors import RefusedError
from gateway.services.plans.drafts import edits, wording
from gateway.services.plans.timetable import Restriction, Span, Timetable, Trains, way_of
from specs.formats.timetables.plan import Call, Train, clock, first_fault
from specs.formats.timetables.stretches import Run, stretch_of


class Working:
    """`base` holds trains as the draft first saw them, which stand in for the official ones."""

    def __init__(self, timetable: Timetable, headway_s: float, base: Trains | None = None) -> None:
        self.before: dict[str, Train | None] = {}
        self.after: dict[str, Train | None] = {}
        self.restrictions: list[Restriction] = []
        self.named: set[str] = set()
        """The trains that an edit names. The others in `after` are swept up by a window."""
        self.windows: list[edits.Window] = []
        self._timetable, self._headway_s, self._base = timetable, round(headway_s), base or {}

    def apply(self, all_edits: Iterable[edits.Edit]) -> "Working":
        for edit in all_edits:
            if isinstance(edit, edits.Window):
                self.windows.append(edit)
            else:
                self.named.add(edit.train)
            self._apply(edit)
        return self

    def _apply(self, edit: edits.Edit) -> None:
        match edit:
            case edits.Delay():
                self._delay(edit.train, *self._call(edit.train, edit.station), edit.by_s)
            case edits.Hold():
                self._hold(edit.train, edit.station, edit.until_s, insist=True)
            case edits.Retime() | edits.Stop():
                calls, place = self._call(edit.train, edit.station)
                changes = edit.model_dump(exclude={"kind", "train", "station"}, exclude_none=True)
                calls[place] = replace(calls[place], **changes)
                self._put(edit.train, replace(self._train(edit.train), calls=tuple(calls)))
            case edits.Swap():
                self._swap(edit)
            case edits.Cancel():
                self._cancel(edit)
            case edits.Add():
                self._add(edit)
            case edits.Close() | edits.Slow():
                self._restrict(edit)
            case _:
                assert_never(edit)

    def _swap(self, edit: edits.Swap) -> None:
        self.named.add(edit.other)
        station = self._timetable.station(edit.station)
        ours = next((run for run in self._runs(edit.train) if run.origin == station), None)
        shared = [run for run in self._runs(edit.other) if ours and run.stretch == ours.stretch]
        if not (ours and shared) or edit.other == edit.train:
            raise RefusedError(
                f"{edit.other} does not use the stretch that {edit.train} takes from there"
            )
        theirs = min(shared, key=lambda run: abs(run.enter_s - ours.enter_s))
        pairs = sorted([(edit.train, ours), (edit.other, theirs)], key=lambda p: p[1].enter_s)
        (waits, first), (goes, second) = pairs
        free_s = second.enter_s if first.origin == second.origin else second.leave_s
        self._put(goes, self._train(goes))  # The swap rests on its times too.
        self._hold(waits, first.origin, free_s + self._headway_s)

    def _cancel(self, edit: edits.Cancel) -> None:
        train: Train | None = self._train(edit.train)
        for station, keeps_rest in ((edit.starts_at, True), (edit.ends_at, False)):
            if station:
                calls, place = self._call(edit.train, station)
                kept = calls[place:] if keeps_rest else calls[: place + 1]
                self._put(edit.train, replace(self._train(edit.train), calls=tuple(kept)))
                train = None
        if train:
            self._put(edit.train, None)

    def _add(self, edit: edits.Add) -> None:
        if self._find(edit.train) or edit.train in self._timetable.guests:
            raise RefusedError(f"there is a train {edit.train} already")
        given, station = enumerate(edit.calls, 1), self._timetable.station
        train = Train(
            edit.train,
            tuple(
                Call(station(c.station), c.arrive_s, c.depart_s, c.platform or "", True, n)
                for n, c in given
            ),
        )
        if edit.like and edit.depart_s is not None:
            like = self._find(edit.like) or self._timetable.plan.trains.get(edit.like)
            like = like or self._train(edit.like)
            train = replace(like.later(edit.depart_s - like.calls[0].depart_s), number=edit.train)
        self._put(edit.train, train)

    def _restrict(self, edit: edits.Close | edits.Slow) -> None:
        spans = spans_of(self._timetable, edit)
        if edit.kind != "hold-all":
            self.restrictions.append(Restriction(edit.kind, spans))
        near = set(self.after).union(
            self._base, *(self._timetable.near(s.stretch, s.from_s, s.until_s) for s in spans)
        )
        caught = {key: runs for key in sorted(near) if (runs := self._caught(key, spans, edit))}
        leaves_s: dict[tuple[str, str], int] = {}
        for key, runs in sorted(caught.items(), key=lambda one: one[1][0].enter_s):
            if isinstance(edit, edits.Slow):
                for run in runs:
                    self._slow(key, run, edit.by_s)
            else:  # They go on in their old order, a headway apart.
                way = runs[0].origin, runs[0].to
                leaves_s[way] = leaves_s.get(way, edit.until_s - self._headway_s) + self._headway_s
                self._hold(key, runs[0].origin, leaves_s[way])

    def _caught(
        self, key: str, spans: tuple[Span, ...], edit: edits.Close | edits.Slow
    ) -> list[Run]:
        """Its runs in the window that it has not yet begun."""
        runs = self._runs(key) if self._find(key) else ()
        ahead = runs[self._timetable.progress(key, way_of(runs)) // 2 :]
        return [
            run
            for run in ahead
            if any(map(Span.of(run).meets, spans))
            and (edit.kind != "hold-all" or run.enter_s >= edit.from_s)
        ]

    def _slow(self, key: str, run: Run, by_s: int) -> None:
        calls, _ = self._call(key, run.origin)
        self._put(key, replace(self._train(key), calls=tuple(calls)))
        calls, place = self._call(key, run.to)
        calls[place:] = (call.later(by_s) for call in calls[place:])
        self._put(key, replace(self._train(key), calls=tuple(calls)))

    def _hold(self, key: str, station: str, until_s: int, insist: bool = False) -> None:
        calls, place = self._call(key, station)
        if insist and until_s <= calls[place].depart_s:
            raise RefusedError(
                f"{key} does not leave there until {clock(calls[place].depart_s)} anyway"
            )
        self._delay(key, calls, place, max(0, until_s - calls[place].depart_s))

    def _delay(self, key: str, calls: list[Call], place: int, by_s: int) -> None:
        call = calls[place]
        arrive_s = min(call.arrive_s, call.depart_s + by_s)
        calls[place] = replace(call, arrive_s=arrive_s, depart_s=call.depart_s + by_s)
        calls[place + 1 :] = (one.later(by_s) for one in calls[place + 1 :])
        self._put(key, replace(self._train(key), calls=tuple(calls)))

    def _call(self, key: str, station: str) -> tuple[list[Call], int]:
        """Its calls, and that station's place among them. One is added if it only passes."""
        calls, runs = list(self._train(key).calls), self._runs(key)
        station = self._timetable.station(station)
        left = self._timetable.progress(key, [call.station for call in calls]) // 2
        if places := [n for n, call in enumerate(calls) if call.station == station]:
            return calls, next((n for n in places if n >= left), places[-1])
        if (run := next((run for run in runs if run.to == station), None)) is None:
            raise RefusedError(f"{key} does not run through '{station[:64]}'")
        path = self._timetable.stretches.path
        place = next(
            n
            for n, (a, b) in enumerate(pairwise(calls), 1)
            if station in path(a.station, b.station)
        )
        calls.insert(place, Call(station, run.leave_s, run.leave_s, stops=False))
        return calls, place

    def _put(self, key: str, train: Train | None) -> None:
        before = self.before.setdefault(key, self._find(key))
        if train and (fault := self._fault_in(train)):
            raise RefusedError(f"{key} could not run so: {fault}")
        if before and self._past(key, before, before) != self._past(key, before, train):
            raise RefusedError(f"that would change what {key} has already done")
        self.after[key] = train

    def _fault_in(self, train: Train) -> str | None:
        timetable = self._timetable
        for call in train.calls:
            if (station := timetable.plan.stations.get(call.station)) is None:
                return f"there is no station '{call.station[:64]}'"
            if call.arrive_s < 0 or call.depart_s > edits.LATEST_S:
                return "it would leave the service day"
            if call.platform and call.platform not in station.platforms:
                known = ", ".join(filter(None, station.platforms)) or "none by name"
                return f"{station.name} has no platform '{call.platform}'; it has {known}"
        for one, other in pairwise(train.calls):
            if not timetable.stretches.path(one.station, other.station):
                return f"no line leads to {timetable.name(other.station)} from the call before"
        return fault[1] if (fault := first_fault(train.calls)) else None

    def _past(self, key: str, planned: Train, train: Train | None) -> list[object]:
        """As much of `train` as has happened to the planned one."""
        way = way_of(self._timetable.stretches.runs(planned))
        if not (behind := self._timetable.progress(key, way)):
            return []
        if train is None:
            return [None]
        runs = self._timetable.stretches.runs(train)
        called = {call.station: call for call in planned.calls}
        now = {call.station: call for call in train.calls}
        events: list[object] = []
        for number, station in enumerate(way_of(runs)[: (behind + 1) // 2]):
            # A passing time is only interpolated, and moves with the call after it.
            call = now.get(station) if station in called else None
            leaves = 2 * number + 2 <= behind
            events.append(
                (
                    station,
                    call and (call.arrive_s, call.platform, call.stops),
                    leaves and (number < len(runs), call and call.depart_s),
                )
            )
        return events

    def _find(self, key: str) -> Train | None:
        known = self.after if key in self.after else self._base
        return known[key] if key in known else self._timetable.own(key)

    def _train(self, key: str) -> Train:
        if (train := self._find(key)) is None:
            raise RefusedError(wording.not_ours(self._timetable, key))
        return train

    def _runs(self, key: str) -> tuple[Run, ...]:
        return self._timetable.stretches.runs(self._train(key))


def spans_of(timetable: Timetable, window: edits.Window) -> tuple[Span, ...]:
    ends = timetable.station(window.start), timetable.station(window.end)
    for station in set(ends) - timetable.plan.stations.keys():
        raise RefusedError(f"there is no station '{station[:64]}'")
    if not (way := timetable.stretches.path(*ends)):
        raise RefusedError("no line joins those two stations")
    return tuple(Span(stretch_of(*two), window.from_s, window.until_s) for two in pairwise(way))
