"""Follows the crossings near a vehicle from one fix to the next."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace

from gateway.onboard.database import Crossings
from gateway.onboard.heading import STEERS_FROM_MPS
from gateway.onboard.lookout.mapped import MappedRoads
from gateway.onboard.lookout.unmapped import NEIGHBOURS_WITHIN_M, UnmappedRoads, line_through
from gateway.onboard.lookout.vehicle import Vehicle
from gateway.onboard.motion import Fix
from specs.files.units import MPH_MPS
from specs.formats.crossing_lists.record import Listed
from specs.physics.geodesy import angle_between, east_north_m
from specs.site.road import stopping_m

SLOW_RANGE_M, FAST_RANGE_M, FAST_FROM_MPS = 110.0, 220.0, 40 * MPH_MPS - 0.01
DEFAULT_TOLERANCE = 15.0
# The next fix may be this long in coming.
_BETWEEN_FIXES_S = 2.0
_ON_THE_CROSSING_M = 8.0
# How far a crossing's tracks may lie from its position.
_WIDEST_M = 150.0
_GRACE_S = 2.5
# On a mapped road, one that has not moved since the start is parked, unless it waits this near.
_WAITS_WITHIN_M = 30.0
# Over about a second, a steady vehicle is under way, and loses no more speed and turns no further.
_TRACK_S, _UNDER_WAY_MPS, _STEADY_MPS, _STEADY_DEGREES = 0.9, 3.0, 0.3, 12.0
_MOST_FIXES_KEPT = 100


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


@dataclass(frozen=True, slots=True)
class _Known:
    """A crossing nearby, ready for many fixes."""

    crossing: Listed
    roads: MappedRoads | UnmappedRoads


class Lookout:
    def __init__(self, crossings: Crossings, tolerance: float = DEFAULT_TOLERANCE) -> None:
        self._crossings, self._tolerance = crossings, tolerance
        self._known: dict[int, _Known] = {}
        self._counted: dict[int, Counted] = {}
        self._track: deque[Fix] = deque(maxlen=_MOST_FIXES_KEPT)
        self._has_moved = False

    def look(self, fix: Fix) -> list[Counted]:
        """Nearest first. Slowing down does not end the count of a crossing that is still ahead."""
        range_m, before = guard_range_m(fix), self._counted
        widest_m = max([range_m, *(one.range_m for one in before.values())]) + _WIDEST_M
        keys = self._crossings.keys_near(fix.lat, fix.lon, widest_m)
        self._known = {key: self._known.get(key) or self._learn(key) for key in keys}
        self._counted, moving = {}, self._follow(fix)
        headings = fix.heading, *fix.other_headings
        for key, known in self._known.items():
            east_m, north_m = east_north_m(known.crossing, fix)
            offsets = [(x - east_m, y - north_m) for x, y in known.crossing.tracks or ((0, 0),)]
            distance_m, last = min(math.hypot(*one) for one in offsets), before.get(key)
            if distance_m > (its_range_m := max(range_m, last.range_m if last else 0)):
                continue
            away = all(
                heading is not None and angle_between(heading, math.degrees(math.atan2(*to))) > 90
                for heading in headings
                for to in offsets
            )
            vehicle = replace(moving, east_m=east_m, north_m=north_m, away=away, alerted=bool(last))
            if self._counts(known, vehicle, headings, distance_m):
                self._counted[key] = Counted(known.crossing, distance_m, its_range_m, fix.at_s)
            elif last and not away and fix.at_s - last.matched_s <= _GRACE_S:
                self._counted[key] = replace(last, distance_m=distance_m, range_m=its_range_m)
        return sorted(self._counted.values(), key=lambda one: one.distance_m)

    def _follow(self, fix: Fix) -> Vehicle:
        """What its own track says of it, whatever the crossing."""
        speed_mps = FAST_FROM_MPS if fix.speed_mps is None else fix.speed_mps
        self._has_moved |= speed_mps >= STEERS_FROM_MPS or fix.heading is not None
        gap_s = fix.at_s - self._track[-1].at_s if self._track else 0
        then = next((one for one in reversed(self._track) if fix.at_s - one.at_s >= _TRACK_S), None)
        self._track.append(fix)
        return Vehicle(
            east_m=0,
            north_m=0,
            error_m=fix.error_m,
            speed_mps=speed_mps,
            heading=fix.heading,
            tolerance=self._tolerance + fix.heading_doubt,
            next_fix_s=min(_BETWEEN_FIXES_S, max(1, gap_s)),
            steady=then is not None and _steady(then, fix),
            away=False,
            alerted=False,
        )

    def _learn(self, key: int) -> _Known:
        crossing = self._crossings[key]
        if crossing.approaches:
            return _Known(crossing, MappedRoads(crossing))
        if (track_bearing := crossing.track_bearing) is None:
            keys = self._crossings.keys_near(crossing.lat, crossing.lon, NEIGHBOURS_WITHIN_M)
            track_bearing = line_through(crossing, (self._crossings[one] for one in keys))
        return _Known(crossing, UnmappedRoads(crossing, track_bearing))

    def _counts(
        self, known: _Known, vehicle: Vehicle, headings: Iterable[float | None], distance_m: float
    ) -> bool:
        standing = vehicle.speed_mps < STEERS_FROM_MPS
        if standing and distance_m <= _ON_THE_CROSSING_M + vehicle.error_m:
            return True
        if vehicle.alerted and not (vehicle.away or vehicle.steady):
            return True
        parked = not self._has_moved and distance_m > _WAITS_WITHIN_M + vehicle.error_m
        if parked and known.crossing.approaches:
            return False
        return any(known.roads.lead_over(replace(vehicle, heading=one)) for one in headings)


def _steady(then: Fix, now: Fix) -> bool:
    if then.heading is None or now.heading is None or then.speed_mps is None:
        return False
    least_mps = max(_UNDER_WAY_MPS, then.speed_mps - _STEADY_MPS)
    turned = angle_between(then.heading, now.heading)
    return (now.speed_mps or 0) > least_mps and turned < _STEADY_DEGREES
