"""Control's status, put together from what the journal recorded. No machine is run."""

import json
import math
from collections.abc import Collection, Iterable
from typing import Any

from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Record
from gateway.control.journal.standing import STEP, Raised, Standing
from gateway.control.socket.protocol import AlarmStatus, LinkStatus, Status
from statemachines.catalogue import TABLES_REVISION
from statemachines.notation import facts
from statemachines.notation.network import Network

_READING = {"1": True, "0": False}


class Recalled:
    """Begins at a start or a checkpoint, and takes the entries that follow it."""

    def __init__(self, network: Network, base: Record) -> None:
        self._network, self.base, self.last = network, base, base
        stored = json.loads(base.entry.detail)
        self.same_tables = stored.get("tables", 1) == TABLES_REVISION
        self.standing = (
            Standing.restored(stored["standing"]) if "standing" in stored else Standing()
        )
        self.lacks_alarms = base.entry.kind is Kind.CHECKPOINT and "standing" not in stored
        self._trip: str | None = None
        self._states: dict[str, str] = {}
        self._deadlines_s: dict[str, float] = {}
        self._inputs: dict[str, bool | None] = dict.fromkeys(map(str, network.contacts))
        self._coils = dict.fromkeys(map(str, network.coils), False)
        self._faults: dict[str, str | None] = dict.fromkeys(network.panels, "not yet polled")
        if base.entry.kind is Kind.START:
            self._start(stored["latches"])
        else:
            self._resume(stored["runner"])

    def take(self, records: Iterable[Record]) -> None:
        for record in records:
            self.last, entry = record, record.entry
            match entry.kind:
                case Kind.TRANSITION:
                    self._enter(entry.subject, entry.value.rpartition(STEP)[2])
                case Kind.INPUT:
                    self._inputs[entry.subject] = _READING.get(entry.value)
                case Kind.OUTPUT:
                    self._coils[entry.subject] = entry.value == "1"
                case Kind.LINK:
                    self._faults[entry.subject] = None if entry.value == "up" else entry.detail
                case Kind.TRIP:
                    self._trip = entry.detail
                case _:
                    self.standing.take([entry], record.stamp.utc_s)

    def just_due(self, clock_s: float, within_s: float) -> dict[str, float]:
        """By machine, the deadlines that have passed by no more than that."""
        return {n: s for n, s in self._deadlines_s.items() if s <= clock_s <= s + within_s}

    def status(self, clock_s: float, late: Collection[str] = ()) -> Status:
        """The journal has no counts of polls, and no counters.

        A timer that has run out is gone even if its machine stays, unless its step is `late`.
        """
        known = self._network.machine
        running = {n: s for n, s in self._deadlines_s.items() if s > clock_s or n in late}
        return Status(
            event=self.last.stamp.event,
            steps=0,
            last_step_s=math.inf,
            trip=self._trip,
            states={name: state for name, state in self._states.items() if name in known},
            inputs=self._inputs,
            coils=self._coils,
            links={name: LinkStatus(fault, 0, 0, None) for name, fault in self._faults.items()},
            alarms=self.alarms(),
            timers_s={n: due_s - clock_s for n, due_s in running.items() if n in known},
        )

    def alarms(self) -> list[AlarmStatus]:
        alarms = ((key.rpartition("/"), one) for key, one in self.standing.alarms.items())
        return [AlarmStatus(subject, name, *one) for (subject, _, name), one in alarms]

    def _start(self, latches: dict[str, str]) -> None:
        """Other tables may have lacked a machine, so there it is left out until it moves."""
        machines = self._network.machines if self.same_tables else ()
        for name, state in ({m.name: m.table.initial for m in machines} | latches).items():
            self._enter(name, state)

    def _resume(self, runner: dict[str, Any]) -> None:
        self._states, self._deadlines_s = runner["states"], runner["deadlines_s"]
        high = set(runner["high"])
        for channel in self._network.contacts:
            read = (value for value in (True, False) if facts.reads(channel, value).name in high)
            self._inputs[str(channel)] = next(read, None)
        self._coils = {str(coil): facts.coil(coil).name in high for coil in self._network.coils}
        for panel in self._faults:
            self._faults[panel] = None if facts.link_up(panel).name in high else "lost"
        for alarm in self._network.alarms if self.lacks_alarms else ():
            if alarm.fact_name in high:
                raised = Raised(alarm.text, self.base.stamp.utc_s)
                self.standing.alarms[f"{alarm.subject}/{alarm.name}"] = raised

    def _enter(self, name: str, state: str) -> None:
        self._states[name] = state
        self._deadlines_s.pop(name, None)
        machine = self._network.machine.get(name)
        if machine and (spec := machine.table.state.get(state)) and spec.timer:
            self._deadlines_s[name] = self.last.stamp.clock_s + machine.timers_s[spec.timer]
