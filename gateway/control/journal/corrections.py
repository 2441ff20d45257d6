"""Gives today's tables the causes of a run of older ones, and lists where they act otherwise."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gateway.control.journal.entries import Entry, Kind, Stamp, effects_of, inputs_of
from gateway.control.journal.reader import Record
from safety.gate.interlocking import Interlocking, Outcome
from statemachines.wiring.wire_names import Names

# A step comes a little after its timer has run out. Later than this, it was for something else.
_LATEST_STEP_S = 1.0
_OFF = {Kind.OUTPUT: "0", Kind.ALARM: "cleared"}


@dataclass
class Correction:
    id: int
    """The entry at which it shows; for a timer that is new, the last one before."""
    time: str
    kind: str
    """`coil` or `alarm`."""
    name: str
    then: str
    now: str
    until: str | None = None
    """When the two agreed again, if they did in that run."""


class OlderRun:
    """Compares coils and alarms only, as the machines themselves are no longer the same."""

    def __init__(
        self, interlocking: Interlocking, names: Names, begins: Record, found: list[Correction]
    ) -> None:
        self.interlocking, self._last, self._found = interlocking, begins, found
        network = interlocking.network
        self._names = {(Kind.OUTPUT, str(coil)): names.of(coil) for coil in network.coils}
        alarms = (f"{alarm.subject}/{alarm.name}" for alarm in network.alarms)
        self._names |= {(Kind.ALARM, name): name for name in alarms}
        self._now = {key: _OFF[key[0]] for key in self._names}
        standing = Outcome([], interlocking.coils, dict.fromkeys(interlocking.alarms, True))
        self._now |= self._levels(effects_of(standing, {}))
        self._then = dict(self._now)
        self._open: dict[tuple[Kind, str], Correction] = {}

    def take(self, event: Sequence[Record]) -> None:
        """For an event in which the older tables stepped."""
        entries = [record.entry for record in event]
        moved = {entry.subject for entry in entries if entry.kind is Kind.TRANSITION}
        self._run_timers(event[0].stamp.clock_s, moved)
        outcome = self.interlocking.advance(event[0].stamp.clock_s, inputs_of(entries))
        self._compare(event[0], self._levels(entries), outcome)
        self._last = event[-1]

    def stop(self, at: Stamp) -> None:
        self._run_timers(at.clock_s - _LATEST_STEP_S, set())

    def _run_timers(self, until_s: float, moved: set[str]) -> None:
        """Those that the older tables did not have left no event, so each is given one."""
        interlocking, last = self.interlocking, self._last.stamp
        while (due_s := interlocking.next_deadline_s) < until_s:
            if until_s - due_s < _LATEST_STEP_S:
                deadlines_s = interlocking.runner.snapshot().deadlines_s
                if any(deadlines_s.get(machine) == due_s for machine in moved):
                    return
            stamp = Stamp(last.event, due_s, last.utc_s + due_s - last.clock_s)
            self._compare(replace(self._last, stamp=stamp), {}, interlocking.advance(due_s))

    def _compare(self, at: Record, then: Mapping[tuple[Kind, str], str], outcome: Outcome) -> None:
        now = self._levels(effects_of(outcome, {}))
        self._then |= then
        self._now |= now
        for key in {**then, **now}:
            levels, standing = (self._then[key], self._now[key]), self._open.get(key)
            if standing and (standing.then, standing.now) != levels:
                self._open.pop(key).until = at.time
            if levels[0] != levels[1] and key not in self._open:
                kind = "coil" if key[0] is Kind.OUTPUT else "alarm"
                self._open[key] = Correction(at.id, at.time, kind, self._names[key], *levels)
                self._found.append(self._open[key])

    def _levels(self, entries: Sequence[Entry]) -> dict[tuple[Kind, str], str]:
        """Leaves out the box's own alarms, which no machine raises."""
        return {key: e.value for e in entries if (key := (e.kind, e.subject)) in self._names}
