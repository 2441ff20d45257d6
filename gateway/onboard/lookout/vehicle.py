"""A vehicle as one crossing sees it, and how long a caution round a corner can wait."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from specs.site.road import BRAKING_MPS2, stopping_m

_HALF_ROAD_M = 5.0
# Drivers take a right angle at 20 km/h and a gentler turn faster; a hasty one, faster by a fifth.
_RIGHT_ANGLE_MPS, _HASTE = 5.5, 1.2
# Everyday braking and acceleration.
_SLOWING_MPS2, _GAINING_MPS2 = 2.0, 1.5

Turn = tuple[float, float]
"""How many metres ahead it is, and of how many degrees."""


@dataclass(frozen=True, slots=True)
class Vehicle:
    east_m: float
    north_m: float
    error_m: float
    speed_mps: float
    heading: float | None
    tolerance: float
    """Of its heading, in degrees."""
    next_fix_s: float
    steady: bool
    """It is neither slowing nor turning."""
    away: bool
    """The crossing lies behind it."""
    alerted: bool
    """The crossing counted at the last fix."""

    @property
    def corridor_m(self) -> float:
        return _HALF_ROAD_M + self.error_m

    def due(self, way_m: float, turns: Iterable[Turn] = ()) -> bool:
        """Whether, by that way, its next fix could find it within stopping distance."""
        fastest_mps = self.speed_mps + _GAINING_MPS2 * self.next_fix_s
        run_m = (self.speed_mps + fastest_mps) / 2 * self.next_fix_s
        for ahead_m, degrees in turns:
            through_mps = _RIGHT_ANGLE_MPS * math.sqrt(90 / max(1, degrees))
            room_m = max(0, ahead_m + self.error_m / 2)
            if self.speed_mps**2 > (_HASTE * through_mps) ** 2 + 2 * BRAKING_MPS2 * room_m:
                return False  # It can no longer take that turn.
            # By then it is slowing for the turn, or gaining speed out of it.
            apart_m = abs(ahead_m - run_m)
            fastest_mps = min(fastest_mps, math.sqrt(through_mps**2 + 2 * _SLOWING_MPS2 * apart_m))
        return way_m - run_m - self.error_m <= stopping_m(fastest_mps)
