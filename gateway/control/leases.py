"""Keeps the time of each siren's lease.

Like a panel's answer, a renewal is no event and is not journalled; only its absence is.
"""

import asyncio

from gateway.control.cycle import Cycle
from gateway.control.entries import Entry, Kind
from safety.interlocking import Interlocking
from statemachines.machines import siren
from statemachines.wiring.sirens import LEASE, SOUND


class Leases:
    def __init__(self, interlocking: Interlocking, cycle: Cycle, lease_s: float) -> None:
        self._interlocking, self._cycle, self._lease_s = interlocking, cycle, lease_s
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def renew(self, subject: str, who: str) -> bool:
        """Returns whether the siren is now quiet."""
        if timer := self._timers.get(subject):
            timer.cancel()
        loop = asyncio.get_running_loop()
        self._timers[subject] = loop.call_later(self._lease_s, self._run_out, subject)
        if not self._quiet(subject):
            self._cycle.event([Entry(Kind.COMMAND, subject, LEASE, who=who)])
        return self._quiet(subject)

    def _run_out(self, subject: str) -> None:
        if self._quiet(subject):
            self._cycle.event([Entry(Kind.COMMAND, subject, SOUND, "its lease has run out")])

    def _quiet(self, subject: str) -> bool:
        return self._interlocking.runner.state(subject) == siren.QUIET
