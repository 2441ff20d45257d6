"""Keeps the time of each lease.

Like a panel's answer, a renewal is no event and is not journalled; only its absence is.
"""

import asyncio

from gateway.control.cycle import Cycle
from gateway.control.journal.entries import Entry, Kind
from safety.gate.interlocking import Interlocking
from statemachines.machines.inputs import lease
from statemachines.wiring.leases import END, TAKE


class Leases:
    def __init__(self, interlocking: Interlocking, cycle: Cycle, lease_s: float) -> None:
        self._interlocking, self._cycle, self._lease_s = interlocking, cycle, lease_s
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def renew(self, subject: str, who: str) -> bool:
        """Returns whether it is now held."""
        self.stop_timing(subject)
        loop = asyncio.get_running_loop()
        self._timers[subject] = loop.call_later(self._lease_s, self._run_out, subject)
        if not self._held(subject):
            self._cycle.event([Entry(Kind.COMMAND, subject, TAKE, who=who)])
        return self._held(subject)

    def stop_timing(self, subject: str) -> None:
        if timer := self._timers.pop(subject, None):
            timer.cancel()

    def _run_out(self, subject: str) -> None:
        if self._held(subject):
            self._cycle.event([Entry(Kind.COMMAND, subject, END, "its lease has run out")])

    def _held(self, subject: str) -> bool:
        return self._interlocking.runner.state(subject) == lease.HELD
