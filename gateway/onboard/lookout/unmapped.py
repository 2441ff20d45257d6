"""Whether a vehicle may be about to go over a crossing whose roads no map gives."""

import math
from collections.abc import Iterable

from gateway.onboard.heading import STEERS_FROM_MPS
from gateway.onboard.lookout.vehicle import Vehicle
from specs.formats.crossing_lists.record import Direction, Listed, directions_of
from specs.physics.geodesy import angle_between, bearing_and_distance_m

NEIGHBOURS_WITHIN_M = 1500.0
# Nearer ones may be further tracks of the same crossing, which lie along its road.
_NEIGHBOURS_BEYOND_M = 60.0
_IN_LINE_DEGREES = 15.0
# A road seldom crosses a railway at less than this.
_ALONGSIDE_DEGREES = 20.0
# A heading this far from every road of a crossing is taken to follow its railway.
_ACROSS_DEGREES = 65.0
# One who turns in further from the rails than this has slowed by then, and there is time to tell.
_ROOM_TO_TURN_IN_M = 28.0
# Turnings are tried this far apart, and a few beyond the crossing, for a road that doubles back.
_STEP_M, _STEPS_BEYOND = 4.0, 3
# A road may make its turn as several bends, which are taken faster than one corner.
_SHARPEST_SHARE = 0.75


def line_through(crossing: Listed, neighbours: Iterable[Listed]) -> float | None:
    """The railway's bearing, if the nearest crossing and the nearest opposite it are in line."""
    seen = (bearing_and_distance_m(crossing, one) for one in neighbours)
    around = sorted((m, to) for to, m in seen if _NEIGHBOURS_BEYOND_M <= m <= NEIGHBOURS_WITHIN_M)
    nearest = around[0][1] if around else 0
    opposite = next((to for _, to in around if angle_between(to, nearest) > 90), None)
    if opposite is None or angle_between(opposite, nearest) < 180 - _IN_LINE_DEGREES:
        return None
    return nearest % 180


class UnmappedRoads:
    def __init__(self, crossing: Listed, track_bearing: float | None) -> None:
        self._roads = directions_of(crossing.roads)
        self._railway = None if track_bearing is None else Direction(track_bearing)
        self._surmised = crossing.track_bearing is None
        self._tracks = crossing.tracks or ((0, 0),)

    def lead_over(self, vehicle: Vehicle) -> bool:
        for east_m, north_m in self._tracks:
            to = east_m - vehicle.east_m, north_m - vehicle.north_m
            bearing, distance_m = math.degrees(math.atan2(*to)), math.hypot(*to)
            if distance_m <= vehicle.error_m:  # It may not have got there yet.
                return True
            if vehicle.heading is None and vehicle.speed_mps >= STEERS_FROM_MPS:
                return True
            # One that stands, and might face any way, is taken to face the crossing.
            heading = bearing if vehicle.heading is None else vehicle.heading
            off_course = math.radians(angle_between(heading, bearing))
            ahead_m, aside_m = distance_m * math.cos(off_course), distance_m * math.sin(off_course)
            if self._straight_on(vehicle, heading, ahead_m, aside_m):
                return True
            passes = vehicle.steady and aside_m > _ROOM_TO_TURN_IN_M and self._alongside(heading)
            if not passes and vehicle.due(distance_m) and _by_a_turning(vehicle, ahead_m, aside_m):
                return True
        return False

    def _straight_on(
        self, vehicle: Vehicle, heading: float, ahead_m: float, aside_m: float
    ) -> bool:
        """On a parallel road the heading matches, but the crossing lies off to one side."""
        spreads = [way.spread for way in self._roads if way.off_by(heading) <= vehicle.tolerance]
        # Neighbours may be in line along one road instead, so they do not rule out one dead ahead.
        beside = self._alongside(heading) and not (self._surmised and aside_m <= vehicle.error_m)
        if ahead_m < 0 or (not spreads if self._roads else beside):
            return False
        most = vehicle.tolerance + max(spreads, default=0)
        return aside_m <= vehicle.corridor_m or math.degrees(math.atan2(aside_m, ahead_m)) <= most

    def _alongside(self, heading: float) -> bool:
        """Whether that is the railway's direction, as far as the list shows it."""
        if self._roads:
            return all(way.off_by(heading) >= _ACROSS_DEGREES for way in self._roads)
        return self._railway is not None and self._railway.off_by(heading) <= _ALONGSIDE_DEGREES


def _by_a_turning(vehicle: Vehicle, ahead_m: float, aside_m: float) -> bool:
    """A list shows no bend and no side road, so there may be one anywhere."""
    places_m = (n * _STEP_M for n in range(int(max(0, ahead_m) / _STEP_M) + 1 + _STEPS_BEYOND))
    return any(
        vehicle.due(
            m + math.hypot(aside_m, ahead_m - m),
            [(m, _SHARPEST_SHARE * math.degrees(math.atan2(aside_m, ahead_m - m)))],
        )
        for m in places_m
    )
