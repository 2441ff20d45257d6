"""When a party's next fix is due. No I/O and no clock.

No alarm waits for a fix, since a party is warned for everywhere that it could have walked. A fix
is due before that doubt would alarm it for nothing.
"""

import math
from collections.abc import Collection

from gateway.services.workers.position.whereabouts import Whereabouts
from gateway.services.workers.watch import Watch
from gateway.services.workers.worksite import Outlook
from safety.gate.standalone.worker_fix import LATE, NAME, WANTED
from statemachines.machines.warnings import worker_fix as fix
from statemachines.machines.warnings import worker_warning as warning


class Pace:
    def __init__(self, watch: Watch, where: Whereabouts) -> None:
        self._rules, self._where, self._machine = watch.rules, where, watch.fixes.start()
        self.rests = False
        """Whether the phone stops its receiver between fixes."""
        self._due_s = self._owed_s = -math.inf

    @property
    def late(self) -> bool:
        return self._machine[LATE] or bool(self._machine.trip)

    @property
    def due_s(self) -> float:
        return -math.inf if self._machine[WANTED] or self.late else self._due_s

    @property
    def late_s(self) -> float:
        if self.late:
            return -math.inf
        return (
            self._machine.deadline_s(NAME)
            if self._machine[WANTED]
            else self._owed_s + self._rules.silence_s
        )

    def arrived(self) -> None:
        self._machine.advance(self._where.fixed_s, {}, [fix.arrived])
        self._owed_s = -math.inf

    def wait(self, now_s: float) -> None:
        if now_s >= self._machine.next_deadline_s:
            self._machine.advance(now_s, {})

    def plan(self, now_s: float, stage: str, urgent: bool, trains: Collection[Outlook]) -> None:
        rules, where = self._rules, self._where
        if self.rests:
            rest_s = max(rules.countdown_fix_s, self._rest_s(stage, urgent, trains))
            self._due_s = self._owed_s = where.fixed_s + rest_s
        else:
            slow = {warning.QUIET: rules.quiet_fix_s, warning.ADVANCE: rules.advance_fix_s}
            every_s = slow.get(stage, rules.countdown_fix_s)
            self._due_s = -math.inf if where.fault else where.fixed_s + every_s
            # When the stage quickens the rate, such a phone has one whole turn to follow.
            self._owed_s = max(where.fixed_s + every_s, min(self._owed_s, now_s + every_s))
        self._machine.advance(now_s, {fix.due: now_s >= self._owed_s})

    def _rest_s(self, stage: str, urgent: bool, trains: Collection[Outlook]) -> float:
        rules, where = self._rules, self._where
        if where.fault == "off-line":
            return min(rules.quiet_fix_s, where.astray_m / rules.walking_mps - rules.silence_s)
        if urgent:
            return 0
        room_m = min([where.surveyed.room_m, *(one.beyond_m + where.walked_m for one in trains)])
        alarm_s = min((one.could_alarm_s for one in trains), default=math.inf)
        return min(
            rules.quiet_fix_s if stage == warning.QUIET else rules.advance_fix_s,
            room_m / rules.walking_mps - rules.silence_s - rules.countdown_fix_s,
            (alarm_s - where.fixed_s) / 2,  # So they come ever faster as the alarm nears.
        )
