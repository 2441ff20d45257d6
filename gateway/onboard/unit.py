"""The `driver-alert` machine, with what feeds it. No I/O but the database, and no clock."""

import math
from dataclasses import dataclass

from gateway.onboard.lookout import Counted, Lookout
from gateway.onboard.motion import Fix, Motion
from hal.gnss.nmea import Reading
from safety.gate.standalone import Fleet
from safety.gate.standalone.driver_alert import CAUTION, NAME, SOUNDS, STANDALONE, WARNING, WATCHING
from statemachines.machines.warnings import driver_alert
from statemachines.notation.guards import Fact

# 49 CFR 232.403 lets an end-of-train device be silent for 70 s. One packet may be missed.
END_OF_TRAIN_HELD_S = 150.0
NOTICE_LASTS_S = 3.0
ABOVE_AMBIENT_DB, LOUDEST_DB = 15.0, 105.0


@dataclass(frozen=True)
class Notice:
    """From a gateway."""

    crossing: str
    name: str
    notice: str


class Unit:
    def __init__(self, lookout: Lookout, ambient_db: float | None = None) -> None:
        self.motion, self._lookout = Motion(), lookout
        self._machine = Fleet(STANDALONE).start()
        self.ambient_db = ambient_db
        self.proximity = False
        """A proximity receiver hears a train, or cannot be read."""
        self.faults: dict[str, str] = {}
        """By the part that has failed."""
        self.counted: list[Counted] = []
        self.soundings = 0
        self._notice: tuple[float, Notice | None] = (-math.inf, None)
        self._train_until_s = -math.inf

    @property
    def level(self) -> str:
        levels = ((WARNING, "warning"), (CAUTION, "caution"), (WATCHING, "none"))
        return next((level for output, level in levels if self._machine[output]), "no_fix")

    @property
    def sound_db(self) -> float:
        return (
            LOUDEST_DB
            if self.ambient_db is None
            else min(LOUDEST_DB, self.ambient_db + ABOVE_AMBIENT_DB)
        )

    def sound_left_s(self, now_s: float) -> float:
        return max(0, self._machine.deadline_s(NAME) - now_s) if self._machine[SOUNDS] else 0

    def notice(self, now_s: float) -> Notice | None:
        return self._notice[1] if now_s - self._notice[0] <= NOTICE_LASTS_S else None

    def take_reading(self, reading: Reading, now_s: float) -> Fix | None:
        self.step(now_s)
        before = {one.crossing.id for one in self.counted}
        if fix := self.motion.take(reading, now_s):
            self.counted = self._lookout.look(fix)
        self.step(now_s, another=any(one.crossing.id not in before for one in self.counted))
        return fix

    def take_packet(self, now_s: float) -> None:
        self._train_until_s = now_s + END_OF_TRAIN_HELD_S
        self.step(now_s)

    def take_notice(self, notice: Notice | None, now_s: float) -> None:
        self._notice = now_s, notice
        self.step(now_s)

    def step(self, now_s: float, another: bool = False) -> None:
        if not (has_fix := self.motion.current(now_s) is not None):
            self.counted = []
        notice = self.notice(now_s)
        told_to_stop = notice is not None and notice.notice != "crossing-ahead"
        facts = {
            driver_alert.has_fix: has_fix,
            driver_alert.near: bool(self.counted),
            driver_alert.train: self.proximity or told_to_stop or now_s < self._train_until_s,
        }
        # Timers run from when they fell due, so that slow fixes stretch no sound.
        while (due_s := self._machine.next_deadline_s) < now_s:
            self._advance(due_s, facts, False)
        self._advance(now_s, facts, another)

    def _advance(self, now_s: float, facts: dict[Fact, bool], another: bool) -> None:
        moves = self._machine.advance(now_s, facts, [driver_alert.another] * another)
        self.soundings += bool(moves) and self._machine[SOUNDS]
        if self._machine.trip:
            self.faults["unit"] = self._machine.trip
