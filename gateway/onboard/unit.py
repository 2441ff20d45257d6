"""The `driver-alert` machine, with what feeds it. No I/O but the database, and no clock."""

import math
from dataclasses import dataclass

from gateway.onboard.lookout import Counted, Lookout
from gateway.onboard.loudness import Loudness
from gateway.onboard.motion import Fix, Motion
from hal.gnss.nmea import Reading
from safety.gate.standalone import Fleet
from safety.gate.standalone.driver_alert import CAUTION, NAME, SOUNDS, STANDALONE, WARNING, WATCHING
from statemachines.machines.warnings import driver_alert
from statemachines.notation.guards import Fact

# 49 CFR 232.403 lets an end-of-train device be silent for 70 s. One packet may be missed.
END_OF_TRAIN_HELD_S = 150.0
NOTICE_LASTS_S = 3.0
# For so long after its last fix, it still asks a gateway about the place where it was.
LAST_PLACE_ASKED_S = 120.0


@dataclass(frozen=True)
class Notice:
    """From a gateway."""

    crossing: str
    name: str
    notice: str

    @property
    def stops(self) -> bool:
        return self.notice != "crossing-ahead"


class Unit:
    def __init__(
        self, lookout: Lookout, ambient_db: float | None = None, hears_noise: bool = False
    ) -> None:
        self.motion, self._lookout = Motion(), lookout
        self._machine = Fleet(STANDALONE).start()
        self.loudness = Loudness(ambient_db, hears_noise)
        self.sound_db = self.loudness.sound_db(0)
        self.proximity = False
        """A proximity receiver hears a train, or cannot be read."""
        self.faults: dict[str, str] = {}
        """By the part that has failed."""
        self.counted: list[Counted] = []
        self.last_seen: Counted | None = None
        """The nearest that counted at the last fix, however old that is."""
        self.soundings = 0
        self._notice: tuple[float, Notice | None] = (-math.inf, None)
        self._train_until_s = -math.inf

    @property
    def level(self) -> str:
        levels = ((WARNING, "warning"), (CAUTION, "caution"), (WATCHING, "none"))
        return next((level for output, level in levels if self._machine[output]), "no_fix")

    def sound_left_s(self, now_s: float) -> float:
        return max(0, self._machine.deadline_s(NAME) - now_s) if self._machine[SOUNDS] else 0

    def notice(self, now_s: float) -> Notice | None:
        return self._notice[1] if now_s - self._notice[0] <= NOTICE_LASTS_S else None

    def fix_to_report(self, now_s: float) -> Fix | None:
        """An old one too, so that a stop is ended by the crossing and not by a lost fix."""
        fix = self.motion.latest
        wanted = fix and (self._told_to_stop or now_s - fix.at_s < LAST_PLACE_ASKED_S)
        return fix if wanted else None

    @property
    def _told_to_stop(self) -> bool:
        """However long ago."""
        return self._notice[1] is not None and self._notice[1].stops

    def take_reading(self, reading: Reading, now_s: float) -> Fix | None:
        self.step(now_s)
        before = {one.crossing.id for one in self.counted}
        if fix := self.motion.take(reading, now_s):
            self.counted = self._lookout.look(fix)
            self.last_seen = self.counted[0] if self.counted else None
            if not (self.counted or self.notice(now_s)):  # It has left that crossing behind.
                self._notice = -math.inf, None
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
        told_to_stop = self._told_to_stop and self.notice(now_s) is not None
        facts = {
            driver_alert.has_fix: has_fix,
            driver_alert.near: bool(self.counted),
            driver_alert.train: self.proximity or told_to_stop or now_s < self._train_until_s,
            driver_alert.stop_stands: self._told_to_stop and self.last_seen is not None,
        }
        # Timers run from when they fell due, so that slow fixes stretch no sound.
        while (due_s := self._machine.next_deadline_s) < now_s:
            self._advance(due_s, facts, False)
        self._advance(now_s, facts, another)
        if left_s := self.sound_left_s(now_s):
            self.loudness.sounding_until(now_s + left_s)
        self.sound_db = self.loudness.sound_db(now_s)
        if fault := self.loudness.fault(now_s):
            self.faults["Cab noise"] = f"{fault}, so the sound is at its loudest"
        else:
            self.faults.pop("Cab noise", None)

    def _advance(self, now_s: float, facts: dict[Fact, bool], another: bool) -> None:
        moves = self._machine.advance(now_s, facts, [driver_alert.another] * another)
        self.soundings += bool(moves) and self._machine[SOUNDS]
        if self._machine.trip:
            self.faults["unit"] = self._machine.trip
