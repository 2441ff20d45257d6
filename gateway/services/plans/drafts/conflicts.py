"""The conflicts that a change would create: headway, single line, platforms and closures."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from gateway.services.plans.drafts.wording import at
from gateway.services.plans.timetable import Restriction, Span, Timetable, Trains
from specs.formats.timetables.plan import Call, Train
from specs.formats.timetables.stretches import Run, Stretch, stretch_of
from specs.site.plans import Planning

Found = Iterator[tuple[object, str]]
"""What identifies a conflict, whatever its time; and its words."""


def new_conflicts(
    timetable: Timetable, rules: Planning, after: Trains, restrictions: Sequence[Restriction]
) -> list[str]:
    old = dict(_Finder(timetable, rules, {}, ()).among(after))
    new = dict(_Finder(timetable, rules, after, restrictions).among(after))
    return [words for key, words in new.items() if key not in old]


class _Finder:
    def __init__(
        self, timetable: Timetable, rules: Planning, changed: Trains, more: Sequence[Restriction]
    ) -> None:
        self._timetable, self._headway_s, self._changed = timetable, rules.headway_s, changed
        self._runs = {
            key: timetable.stretches.runs(train) for key, train in changed.items() if train
        }
        closures = (one for one in (*timetable.restrictions, *more) if one.kind == "close")
        self._closed = [span for one in closures for span in one.spans]
        self._single: set[Stretch] = set(timetable.stretches)
        if rules.single_line != "all":
            known = (
                ends for ends in rules.single_line if set(ends) <= timetable.plan.stations.keys()
            )
            ways = (timetable.stretches.path(*ends) for ends in known)
            self._single = {stretch_of(*ends) for way in ways for ends in pairwise(way)}

    def among(self, keys: Trains) -> Found:
        for key in keys:
            if train := self._train(key):
                for run in self._runs_of(key):
                    yield from self._on_stretch(key, run)
                for call in (call for call in train.calls if call.platform):
                    yield from self._at_platform(key, call)

    def _on_stretch(self, key: str, run: Run) -> Found:
        where = " and ".join(map(self._timetable.name, (run.origin, run.to)))
        where = f"between {where} at {at(run.enter_s)}"
        if any(map(Span.of(run).meets, self._closed)):
            yield ("closed", key, run.stretch), f"{key} runs {where}, which is closed"
        margin_s = self._headway_s
        for other in self._others(key, run.stretch, run.enter_s - margin_s, run.leave_s + margin_s):
            pair = frozenset((key, other))
            for theirs in (one for one in self._runs_of(other) if one.stretch == run.stretch):
                gap_s = theirs.enter_s - run.enter_s
                if theirs.origin != run.origin:
                    if run.stretch in self._single and Span.of(run).meets(Span.of(theirs)):
                        yield (
                            ("opposing", pair, run.stretch),
                            f"{key} and {other} meet on the single line {where}",
                        )
                elif gap_s * (theirs.leave_s - run.leave_s) < 0:
                    yield (
                        ("headway", pair, run.stretch),
                        f"{key} and {other} would overtake {where}",
                    )
                elif abs(gap_s) < margin_s:
                    yield (
                        ("headway", pair, run.stretch),
                        f"{key} and {other} are only {abs(gap_s)} s apart {where}",
                    )

    def _at_platform(self, key: str, call: Call) -> Found:
        for other in self._others(key, call.station, call.arrive_s, call.depart_s):
            train = self._train(other)
            for theirs in train.calls if train else ():
                same = (theirs.station, theirs.platform) == (call.station, call.platform)
                if same and theirs.arrive_s <= call.depart_s and call.arrive_s <= theirs.depart_s:
                    where = f"platform {call.platform} at {self._timetable.name(call.station)}"
                    yield (
                        ("platform", frozenset((key, other)), call.station),
                        f"{key} and {other} both use {where} at {at(call.arrive_s)}",
                    )

    def _others(self, key: str, place: Stretch | str, from_s: float, until_s: float) -> list[str]:
        near = self._timetable.near(place, from_s, until_s) | self._changed.keys()
        return sorted(other for other in near - {key} if self._train(other))

    def _train(self, key: str) -> Train | None:
        return self._changed[key] if key in self._changed else self._timetable.plan.trains.get(key)

    def _runs_of(self, key: str) -> tuple[Run, ...]:
        return self._runs[key] if key in self._runs else self._timetable.runs[key]
