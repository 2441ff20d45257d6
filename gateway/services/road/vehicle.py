"""One vehicle near one crossing, from whatever reports it. No I/O and no clock."""

import math
from dataclasses import dataclass

from safety.gate.standalone import Instance
from safety.gate.standalone.vehicle_notice import AHEAD, OVERSPEED
from specs.site.road import BaseStation, Road, can_stop_from_mps
from statemachines.machines.warnings import vehicle_notice

# Two sightings that give more than this are of a vehicle that came in where the zones overlap.
FASTEST_MPS = 70.0
# Nobody who is creeping up to the stop line is too fast.
CREEP_MPS = 4.5
NEW_VISIT_S = 30.0
_TOWARDS_DEGREES = 45
_LEAST_MOVE_M = 5.0
# A fix that is sent twice seems to be of two times, as far apart as the network's delay varies.
_SAME_FIX_S = 1.0


@dataclass(frozen=True)
class Motion:
    at_s: float
    distance_m: float
    limit_mps: float
    speed_mps: float | None = None
    approaching: bool = True
    """Also when that is not known."""
    next_m: float | None = None
    """For a speed that was worked out: how far on the next base station would hear it."""


class Vehicle:
    def __init__(self, road: Road, machine: Instance) -> None:
        self._road, self._machine = road, machine
        self._seen_s: dict[str, tuple[float, float]] = {}
        """When each base station first and last heard it."""
        self._said: tuple[float, float] | None = None
        """Its latest word on its own speed, after the time of that."""
        self._since_s = -math.inf
        self._left_s = -math.inf
        self.motion = Motion(-math.inf, 0, math.inf)

    @property
    def notice(self) -> str:
        if self._machine[AHEAD]:
            return vehicle_notice.AHEAD
        return vehicle_notice.OVERSPEED if self._machine[OVERSPEED] else vehicle_notice.STOP

    def heard_by(self, name: str, at_s: float, speed_mps: float | None) -> None:
        """The result is the same in whatever order reports come, and however often."""
        first_s, last_s = self._seen_s.get(name, (at_s, at_s))
        if at_s > last_s + NEW_VISIT_S:
            first_s = at_s
        self._seen_s[name] = min(first_s, at_s), max(last_s, at_s)
        if speed_mps is not None:
            self._said = max((at_s, speed_mps), self._said or (at_s, speed_mps))
        stations = self._road.base_stations
        *earlier, (since_s, _, latest) = sorted(
            (first_s, -stations[key].distance_m, key) for key, (first_s, _) in self._seen_s.items()
        )
        here, speed_mps, approaching = stations[latest], None, True
        if earlier:
            then_s, there = earlier[-1][0], stations[earlier[-1][2]]
            approaching = there.road == here.road and there.distance_m > here.distance_m
            run_m = _edge_m(there) - _edge_m(here)
            if approaching and 0 < run_m <= FASTEST_MPS * (since_s - then_s):
                speed_mps = run_m / (since_s - then_s)
        onward = (_edge_m(one) for one in stations.values() if one.road == here.road)
        next_m: float | None = _edge_m(here) - max(
            (m for m in onward if m < _edge_m(here)), default=0
        )
        if self._said and self._said[0] >= since_s:
            speed_mps, next_m = self._said[1], None
        last_s = max(last_s for _, last_s in self._seen_s.values())
        if last_s >= self.motion.at_s:
            limit_mps = here.limit_mps or self._limit_mps(here.distance_m)
            self.motion = Motion(last_s, here.distance_m, limit_mps, speed_mps, approaching, next_m)
            self._since_s = since_s

    def placed(
        self, distance_m: float, off_course: float | None, at_s: float, speed_mps: float | None
    ) -> None:
        """By its own fix. `off_course` is the angle between its heading and the crossing."""
        before = self.motion
        closer_m, took_s = before.distance_m - distance_m, at_s - before.at_s
        if took_s <= 0 or (speed_mps is None and not closer_m and took_s < _SAME_FIX_S):
            return
        follows = took_s <= self._road.gone_after_s
        if speed_mps is None and follows and abs(closer_m) <= FASTEST_MPS * took_s:
            speed_mps = abs(closer_m) / took_s
        if off_course is not None:
            approaching = off_course <= _TOWARDS_DEGREES
        else:
            approaching = not follows or closer_m > -_LEAST_MOVE_M
        nearest = min(
            (one for one in self._road.base_stations.values() if one.limit_mps),
            key=lambda one: abs(one.distance_m - distance_m),
            default=None,
        )
        limit_mps = self._limit_mps(distance_m)
        if (
            nearest
            and nearest.limit_mps
            and abs(nearest.distance_m - distance_m) <= nearest.range_m
        ):
            limit_mps = min(limit_mps, nearest.limit_mps)
        self.motion = Motion(at_s, distance_m, limit_mps, speed_mps, approaching)

    def placed_roughly(self, distance_m: float, at_s: float) -> None:
        """By a fix too poor to show that it is too fast, or that it has slowed."""
        if not self._too_fast(at_s):
            self.placed(distance_m, None, at_s, 0)

    def placed_outside(self, at_s: float, now_s: float) -> bool:
        """Returns whether it has left the zone. A stale or an overtaken fix cannot show that."""
        if now_s - at_s <= self._road.gone_after_s:
            self._left_s = max(self._left_s, at_s)
        return self._left_s >= self.motion.at_s

    def update(self, road_open: bool, now_s: float) -> None:
        facts = {
            vehicle_notice.road_open: road_open,
            vehicle_notice.too_fast: self._too_fast(now_s),
        }
        self._machine.advance(now_s, facts)

    def _too_fast(self, now_s: float) -> bool:
        motion = self.motion
        if not motion.approaching or (motion.speed_mps or 0) <= motion.limit_mps:
            return False
        if motion.next_m is None:
            return now_s - motion.at_s <= self._road.gone_after_s
        # Still at its limit, it would have been heard further on by now.
        return now_s - self._since_s <= motion.next_m / motion.limit_mps

    def _limit_mps(self, distance_m: float) -> float:
        return max(CREEP_MPS, can_stop_from_mps(distance_m, self._road.reaction_s))


def _edge_m(station: BaseStation) -> float:
    """Where an approaching vehicle is first heard."""
    return station.distance_m + station.range_m
