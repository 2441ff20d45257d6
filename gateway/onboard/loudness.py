"""How loud the alert must be, from the noise in the cab. No I/O and no clock."""

import math
from collections import deque

ABOVE_AMBIENT_DB, LOUDEST_DB = 15.0, 105.0
# A covered microphone cannot be told from a quiet cab, so no cab counts as quieter than this.
QUIETEST_CAB_DB = 60.0
# No cab is outside these, even with its engine off.
_CREDIBLE_DB = 25.0, 150.0
LEVEL_LASTS_S = 2.0
_PEAK_HELD_S = 5.0
# The page starts its sound late, and a recorder or a meter reports it later still.
ECHO_S = 2.0
# Real noise is never quite steady.
_STUCK_S = 30.0


class Loudness:
    """With nothing to go by, it is as loud as it can be."""

    def __init__(self, ambient_db: float | None = None, measured: bool = False) -> None:
        """Where the noise is measured, `ambient_db` is the least that it is taken to be."""
        self._ambient_db, self._measured = ambient_db, measured
        self._levels: deque[tuple[float, float]] = deque()
        """Of the cab alone: when, and how loud. Each is quieter than the one before."""
        self._latest_db = math.nan
        self._heard_s = self._changed_s = self._own_until_s = -math.inf

    def sounding_until(self, end_s: float) -> None:
        self._own_until_s = max(self._own_until_s, end_s + ECHO_S)

    def take(self, level_db: float, now_s: float) -> None:
        if level_db != self._latest_db:
            self._changed_s = now_s
        if now_s - self._heard_s > LEVEL_LASTS_S:  # What it heard before says nothing now.
            self._levels.clear()
        self._latest_db, self._heard_s, levels = level_db, now_s, self._levels
        if self.fault(now_s):
            levels.clear()
        elif now_s > self._own_until_s:
            while levels and levels[-1][1] <= level_db:
                levels.pop()
            levels.append((now_s, level_db))
            while now_s - levels[0][0] > _PEAK_HELD_S:
                levels.popleft()

    def fault(self, now_s: float) -> str | None:
        if not self._measured:
            return None
        if now_s - self._heard_s > LEVEL_LASTS_S:
            return "no level is coming"
        if not _CREDIBLE_DB[0] <= self._latest_db <= _CREDIBLE_DB[1]:
            return "the level is not credible"
        return "the level is stuck" if now_s - self._changed_s > _STUCK_S else None

    def sound_db(self, now_s: float) -> float:
        cab_db = self._ambient_db
        if self._measured:
            known = self._levels and not self.fault(now_s)
            cab_db = max(self._levels[0][1], cab_db or 0, QUIETEST_CAB_DB) if known else None
        return LOUDEST_DB if cab_db is None else min(LOUDEST_DB, cab_db + ABOVE_AMBIENT_DB)
