"""Runs a journal's causes through the machines again, and compares the effects."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, zip_longest

from gateway.control.entries import Entry, Kind, effects_of, inputs_of
from gateway.control.journal_reader import Record
from safety.interlocking import Interlocking, Snapshot
from safety.invariants import invariants_for
from specs.site import Site
from specs.site_file import site_hash
from statemachines.runner import RunnerSnapshot
from statemachines.wiring import network_for

_EFFECTS = {Kind.TRANSITION, Kind.OUTPUT, Kind.ALARM, Kind.TRIP}


@dataclass(frozen=True)
class Difference:
    id: int
    time: str
    recorded: str
    replayed: str


@dataclass
class Replay:
    events: int = 0
    skipped: int = 0
    """Events with no known state to start from: after pruning, a gap or a difference."""
    other_site: bool = False
    """Some of the journal was written under a different site file."""
    differences: list[Difference] = field(default_factory=list)


def replay(site: Site, records: Iterable[Record]) -> Replay:
    replayer = _Replayer(site)
    for _, event in groupby(records, key=lambda record: record.stamp):
        replayer.take(list(event))
    return replayer.result


class _Replayer:
    def __init__(self, site: Site) -> None:
        self.result = Replay()
        self._hash = site_hash(site)
        self._network, self._rules = network_for(site), invariants_for(site)
        self._alarms = {f"{alarm.subject}/{alarm.name}" for alarm in self._network.alarms}
        self._interlocking: Interlocking | None = None

    def take(self, event: list[Record]) -> None:
        marks = {record.entry.kind: record.entry for record in event}
        for mark in (marks[kind] for kind in marks.keys() & {Kind.START, Kind.CHECKPOINT}):
            self.result.other_site |= mark.value != self._hash
        if Kind.GAP in marks:
            self._interlocking = None
        try:
            if start := marks.get(Kind.START):
                latches = json.loads(start.detail)["latches"]
                self._interlocking = Interlocking(self._network, self._rules, latches)
            self._compare(event, first=start is not None)
            if self._interlocking is None and Kind.CHECKPOINT in marks:
                self._resume(marks[Kind.CHECKPOINT])
        except (KeyError, ValueError, TypeError) as error:
            self._differ(event[0], _words(event[0].entry), f"it does not fit this site: {error}")

    def _compare(self, event: list[Record], first: bool) -> None:
        inputs = inputs_of(record.entry for record in event)
        recorded = list(self._effects(event))
        if not (first or inputs or recorded):
            return
        if self._interlocking is None:
            self.result.skipped += 1
            return
        self.result.events += 1
        outcome = self._interlocking.advance(event[0].stamp.clock_s, inputs)
        for record, again in zip_longest(recorded, effects_of(outcome, {})):
            then, now = _words(record.entry if record else None), _words(again)
            if then != now:
                self._differ(record or event[0], then, now)
                return

    def _effects(self, event: list[Record]) -> Iterator[Record]:
        """Leaves out the box's own alarms, such as a full disk, which no machine raises."""
        for record in event:
            entry = record.entry
            if entry.kind in _EFFECTS and (
                entry.kind is not Kind.ALARM or entry.subject in self._alarms
            ):
                yield record

    def _resume(self, checkpoint: Entry) -> None:
        stored = json.loads(checkpoint.detail)
        interlocking = Interlocking(self._network, self._rules)
        interlocking.resume(Snapshot(RunnerSnapshot(**stored["runner"]), stored["gate"]))
        self._interlocking = interlocking

    def _differ(self, record: Record, recorded: str, replayed: str) -> None:
        # All that follows would differ too, so go on only from the next start or checkpoint.
        self._interlocking = None
        self.result.differences.append(Difference(record.id, record.time, recorded, replayed))


def _words(entry: Entry | None) -> str:
    if entry is None:
        return "nothing"
    said = f"{entry.kind} {entry.subject} {entry.value}"
    return f"{said} ({entry.detail})" if entry.kind is Kind.TRIP else said
