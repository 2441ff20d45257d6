"""Conflicts between trains: headway, single line, platforms and closures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from gateway.services.plans.drafts.wording import at
from gateway.services.plans.timetable import Index, Restriction, Span, Timetable, Trains
from specs.formats.timetables.plan import Call, Train
from specs.formats.timetables.stretches import Run, Stretch, stretch_of
from specs.site.plans import Planning


@dataclass(frozen=True)
class Conflict:
    kind: str
    trains: tuple[str, ...]
    place: tuple[str, ...]
    """A station, or the two of a stretch."""
    from_s: int
    until_s: int
    words: str

    @property
    def key(self) -> object:
        """What identifies it, whatever its time."""
        return self.kind, frozenset(self.trains), frozenset(self.place)


def new_conflicts(
    timetable: Timetable, rules: Planning, after: Trains, restrictions: Sequence[Restriction]
) -> list[str]:
    spans = (span for one in restrictions for span in one.spans)
    near = {key for s in spans for key in timetable.near(s.stretch, s.from_s, s.until_s)}
    keys = [*after, *sorted(near - after.keys())]  # A closure cannot hold another day's trains.
    old = Finder(timetable, rules, {}).among(keys)
    new = Finder(timetable, rules, after, restrictions).among(keys)
    return [conflict.words for key, conflict in new.items() if key not in old]


class Finder:
    """In the plan as it would be with `changed` trains, and `more` restrictions."""

    def __init__(
        self,
        timetable: Timetable,
        rules: Planning,
        changed: Trains,
        more: Sequence[Restriction] = (),
    ) -> None:
        self._timetable, self._headway_s, self._changed = timetable, rules.headway_s, changed
        self._runs = {
            key: timetable.stretches.runs(train) for key, train in changed.items() if train
        }
        self._near = Index()
        for key, train in changed.items():
            if train:
                self._near.add(key, train, self._runs[key])
        closures = (one for one in (*timetable.all_restrictions(), *more) if one.kind == "close")
        self._closed = [span for one in closures for span in one.spans]
        self._single: set[Stretch] = set(timetable.stretches)
        if rules.single_line != "all":
            named = (map(timetable.station, ends) for ends in rules.single_line)
            ways = (timetable.stretches.path(*ends) for ends in named)
            self._single = {stretch_of(*ends) for way in ways for ends in pairwise(way)}

    def among(self, keys: Iterable[str]) -> dict[object, Conflict]:
        """Those that involve any of these trains, by their keys."""
        found: list[Conflict] = []
        for key in keys:
            if train := self._train(key):
                for run in self._runs_of(key):
                    found += self._on_stretch(key, run)
                for call in (call for call in train.calls if call.platform):
                    found += self._at_platform(key, call)
        return {one.key: one for one in found}

    def _on_stretch(self, key: str, run: Run) -> Iterator[Conflict]:
        def conflict(kind: str, words: str, *others: str, at_s: int = run.enter_s) -> Conflict:
            ends = run.origin, run.to
            where = f"between {' and '.join(map(self._timetable.name, ends))} at {at(at_s)}"
            words = f"{' and '.join((key, *others))} {words} {where}"
            words += ", which is closed" * (kind == "closed")
            return Conflict(kind, (key, *others), ends, run.enter_s, run.leave_s, words)

        if any(map(Span.of(run).meets, self._closed)):
            yield conflict("closed", "runs")
        margin_s, stretch = self._headway_s, run.stretch
        for other in self._others(key, stretch, run.enter_s - margin_s, run.leave_s + margin_s):
            for theirs in self._runs_of(other):
                gap_s = theirs.enter_s - run.enter_s
                if (theirs.to, theirs.origin) == (run.origin, run.to):
                    if stretch in self._single and Span.of(run).meets(Span.of(theirs)):
                        both_s = max(run.enter_s, theirs.enter_s)
                        yield conflict("opposing", "meet on the single line", other, at_s=both_s)
                elif (theirs.origin, theirs.to) != (run.origin, run.to):
                    continue
                elif gap_s * (theirs.leave_s - run.leave_s) < 0:
                    yield conflict("headway", "would overtake", other)
                elif abs(gap_s) < margin_s:
                    yield conflict("headway", f"are only {abs(gap_s)} s apart", other)

    def _at_platform(self, key: str, call: Call) -> Iterator[Conflict]:
        for other in self._others(key, call.station, call.arrive_s, call.depart_s):
            train = self._train(other)
            for theirs in train.calls if train else ():
                same = (theirs.station, theirs.platform) == (call.station, call.platform)
                if same and theirs.arrive_s <= call.depart_s and call.arrive_s <= theirs.depart_s:
                    where = f"platform {call.platform} at {self._timetable.name(call.station)}"
                    yield Conflict(
                        "platform",
                        (key, other),
                        (call.station,),
                        max(call.arrive_s, theirs.arrive_s),
                        min(call.depart_s, theirs.depart_s),
                        f"{key} and {other} both use {where} at {at(call.arrive_s)}",
                    )

    def _others(self, key: str, place: Stretch | str, from_s: float, until_s: float) -> list[str]:
        near = self._timetable.near(place, from_s, until_s) - self._changed.keys()
        near = {other for other in near if not self._timetable.cancelled(other)}
        return sorted((near | self._near.at(place, from_s, until_s)) - {key})

    def _train(self, key: str) -> Train | None:
        if key in self._changed:
            return self._changed[key]
        return None if self._timetable.cancelled(key) else self._timetable.plan.trains.get(key)

    def _runs_of(self, key: str) -> tuple[Run, ...]:
        return self._runs[key] if key in self._runs else self._timetable.runs[key]
