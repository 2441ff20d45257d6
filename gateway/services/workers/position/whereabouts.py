"""Everywhere that a party may be by now. No I/O and no clock."""

import math

from gateway.services.workers.watch import Cause, Watch
from gateway.services.workers.worksite import Worksite
from specs.physics.geodesy import Place

# A worksite is worked out afresh each time that it widens, so it widens in steps.
_STEP_M = 5


class Whereabouts:
    def __init__(self, watch: Watch, tracks: list[str], site: Worksite) -> None:
        self._watch, self._tracks = watch, tracks
        self.surveyed = site
        """Where its last good fix put it."""
        self.site = site
        """That, and as far as it may have walked since."""
        self.fault: Cause | None = "no-position"
        self.fixed_s = -math.inf
        """When its last fix was taken, good or not."""
        self.astray_m = 0.0
        """How far that fix was from counting as on the line."""
        self.walked_m = 0.0
        self._there_s, self._lost_s = math.inf, math.inf

    def take(self, place: Place, accuracy_m: float, at_s: float) -> bool:
        """Returns False for a fix that a newer one has overtaken."""
        if at_s < self.fixed_s:
            return False
        found = self._watch.survey(place, accuracy_m, self._tracks)
        self.fixed_s, self.astray_m = at_s, 0.0
        if isinstance(found, Worksite):
            self.surveyed = self.site = found
            self.fault, self.walked_m, self._there_s, self._lost_s = None, 0.0, at_s, math.inf
        else:
            self.fault = found
            if found == "off-line":
                self.astray_m = self._watch.astray_m(place, accuracy_m)
        return True

    def still_there(self, now_s: float) -> None:
        """A phone whose receiver never rests says so by sending no new fix."""
        if not self.fault:
            self._there_s = max(self._there_s, now_s)

    def spread(self, now_s: float, lost: bool, rests: bool) -> None:
        """A party that is `lost` has been told to leave, and has done so in the warning time."""
        rules = self._watch.rules
        self._lost_s = min(self._lost_s, now_s) if lost else math.inf
        walking_s = min(now_s, self._lost_s + rules.alarm_before_s) - self._there_s
        if rests:  # It takes in any fix that a receiver which never rests could have sent last.
            walking_s += rules.countdown_fix_s
        elif walking_s <= rules.silence_s:
            return
        walked_m = rules.walking_mps * max(0, walking_s)
        if (walked_m := _STEP_M * math.ceil(walked_m / _STEP_M)) > self.walked_m:
            self.walked_m, self.site = walked_m, self.surveyed.widened(walked_m)
