"""Which crossings count for a vehicle. It only measures; the table decides."""

import math
from dataclasses import dataclass

from gateway.onboard.database import Crossings
from gateway.onboard.motion import STEERS_FROM_MPS, Fix
from specs.files.units import MPH_MPS
from specs.formats.crossing_lists.record import Listed, directions_of
from specs.physics.geodesy import angle_between, east_north_m
from specs.site.road import stopping_m

SLOW_RANGE_M, FAST_RANGE_M, FAST_FROM_MPS = 110.0, 220.0, 40 * MPH_MPS - 0.01
DEFAULT_TOLERANCE = 15.0
# The next fix may be this long in coming.
_BETWEEN_FIXES_S = 2.0
_HALF_ROAD_M = 5.0
_ON_THE_CROSSING_M = 8.0
# A map's road is a chain of straight pieces, where a vehicle sweeps round the bend.
_FOR_BENDS_DEGREES = 15.0
# How far a crossing's tracks may lie from its position.
_WIDEST_M = 150.0
_GRACE_S = 2.5


def guard_range_m(fix: Fix) -> float:
    """A vehicle whose speed is not known counts as fast."""
    speed_mps = FAST_FROM_MPS if fix.speed_mps is None else fix.speed_mps
    least_m = FAST_RANGE_M if speed_mps >= FAST_FROM_MPS else SLOW_RANGE_M
    return max(least_m, stopping_m(speed_mps) + fix.error_m + speed_mps * _BETWEEN_FIXES_S)


@dataclass(frozen=True, slots=True)
class Counted:
    crossing: Listed
    distance_m: float
    range_m: float
    matched_s: float


class _Known:
    """A crossing nearby, ready for many fixes."""

    def __init__(self, crossing: Listed) -> None:
        self.crossing, self.directions = crossing, directions_of(crossing.roads)
        self.tracks = crossing.tracks or ((0, 0),)
        self.edges = [
            (
                x,
                y,
                (u - x) / length,
                (v - y) / length,
                length,
                math.degrees(math.atan2(u - x, v - y)),
            )
            for x, y, u, v in crossing.approaches
            if (length := math.hypot(u - x, v - y))
        ]


class Lookout:
    def __init__(self, crossings: Crossings, tolerance: float = DEFAULT_TOLERANCE) -> None:
        self._crossings, self._tolerance = crossings, tolerance
        self._known: dict[int, _Known] = {}
        self._counted: dict[int, Counted] = {}

    def look(self, fix: Fix) -> list[Counted]:
        """Nearest first. Slowing down does not shrink the range of one that already counts."""
        range_m, before = guard_range_m(fix), self._counted
        widest_m = max([range_m, *(one.range_m for one in before.values())]) + _WIDEST_M
        keys = self._crossings.keys_near(fix.lat, fix.lon, widest_m)
        self._known = {key: self._known.get(key) or _Known(self._crossings[key]) for key in keys}
        self._counted = {}
        for key, known in self._known.items():
            east_m, north_m = east_north_m(known.crossing, fix)
            offsets = [(x - east_m, y - north_m) for x, y in known.tracks]
            distance_m, last = min(math.hypot(*one) for one in offsets), before.get(key)
            if distance_m > (its_range_m := max(range_m, last.range_m if last else 0)):
                continue
            off_course = (
                0.0
                if fix.heading is None
                else min(
                    angle_between(fix.heading, math.degrees(math.atan2(*one))) for one in offsets
                )
            )
            if self._counts(known, fix, (east_m, north_m), distance_m, off_course):
                self._counted[key] = Counted(known.crossing, distance_m, its_range_m, fix.at_s)
            elif last and off_course <= 90 and fix.at_s - last.matched_s <= _GRACE_S:
                self._counted[key] = Counted(
                    known.crossing, distance_m, its_range_m, last.matched_s
                )
        return sorted(self._counted.values(), key=lambda one: one.distance_m)

    def _counts(
        self, known: _Known, fix: Fix, at: tuple[float, float], distance_m: float, off_course: float
    ) -> bool:
        standing = fix.speed_mps is not None and fix.speed_mps < STEERS_FROM_MPS
        if standing and distance_m <= _ON_THE_CROSSING_M + fix.error_m:
            return True
        corridor_m = _HALF_ROAD_M + fix.error_m
        if known.edges:
            return self._on_an_approach(known, fix, at, corridor_m, off_course > 90)
        if distance_m <= fix.error_m:  # It may not have got there yet.
            off_course = 0
        if fix.heading is None or not known.directions:
            return off_course <= 90
        # On a parallel road the heading matches, but the crossing lies off to one side.
        aside_m = distance_m * math.sin(math.radians(off_course))
        return off_course <= 90 and any(
            way.off_by(fix.heading) <= self._tolerance
            and (aside_m <= corridor_m or off_course <= self._tolerance + way.spread)
            for way in known.directions
        )

    def _on_an_approach(
        self, known: _Known, fix: Fix, at: tuple[float, float], corridor_m: float, away: bool
    ) -> bool:
        """A road may lead away before it bends back, so moving away matters only past its end."""
        most = self._tolerance + _FOR_BENDS_DEGREES
        for x, y, ux, uy, length_m, bearing in known.edges:
            along_m = (at[0] - x) * ux + (at[1] - y) * uy
            if -corridor_m <= along_m <= length_m + (fix.error_m if away else corridor_m):
                across_m = abs((at[0] - x) * uy - (at[1] - y) * ux)
                if across_m <= corridor_m and (
                    fix.heading is None or angle_between(fix.heading, bearing) <= most
                ):
                    return True
        return False
