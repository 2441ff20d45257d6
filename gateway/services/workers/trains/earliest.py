"""The least time in which any train could get from one post to another."""

import math
from bisect import bisect_right
from functools import lru_cache

from gateway.services.workers.trains.layout import HEADINGS
from specs.physics.run_curve import GRAVITY_MPS2, Leg, run_curve
from specs.site.line import Line, Quickest

_RUN_UP_M = 20_000
_ANSWERS_KEPT = 8192


class Earliest:
    """A train's speed is bounded by its run-up: the distance in which the quickest train would
    reach it from rest. Infinity means that it may be at line speed."""

    def __init__(self, line: Line) -> None:
        faster = 1 + line.overspeed_percent / 100
        steepest = max((abs(one.per_mille) for one in line.gradients), default=0)
        train = Quickest(line, GRAVITY_MPS2 * steepest / 1000)
        level = {
            heading: [
                Leg(leg.start_m, leg.end_m, leg.limit_mps) for leg in line.legs(heading, faster)
            ]
            for heading in HEADINGS
        }
        self._flying = {h: run_curve(train, level[h], starts=False, ends=False) for h in HEADINGS}
        top_mps = max(leg.limit_mps for leg in level[1])
        self._launch = run_curve(train, [Leg(0, _RUN_UP_M, top_mps)], ends=False)
        speeds = self._launch.speeds_mps
        self._to_top_m = self._launch.posts_m[speeds.index(max(speeds))]
        self.released_s = lru_cache(_ANSWERS_KEPT)(self._released_s)

    def time_s(self, heading: int, from_x: float, to_x: float, run_up_m: float = math.inf) -> float:
        flying = self._flying[heading]
        least_s = flying.between_s(from_x, to_x)
        if (gaining_m := min(self._to_top_m - run_up_m, to_x - from_x)) <= 0:
            return least_s
        gaining_s = self._launch.between_s(run_up_m, run_up_m + gaining_m)
        return max(least_s, gaining_s + flying.between_s(from_x + gaining_m, to_x))

    def back_x(self, heading: int, to_x: float, seconds: float) -> float:
        """A post from which no train can get there in that time."""
        flying = self._flying[heading]
        then_s = flying.at(to_x)[1] - seconds
        if then_s < 0:
            return flying.posts_m[0] + then_s * flying.speeds_mps[0]
        return flying.posts_m[bisect_right(flying.times_s, then_s) - 1]

    def _released_s(self, heading: int, stop_x: float, braking_mps2: float, to_x: float) -> float:
        """For a train that could still have stopped by `stop_x`, and need not after all. One that
        is standing there is not the quickest, so every speed is tried, each as near as it can be.
        """
        least_s, speed_mps, run_up_m = math.inf, 0.0, 0.0
        while run_up_m < self._to_top_m:
            from_x = stop_x - speed_mps**2 / (2 * braking_mps2)
            run_up_m += 1 + run_up_m / 50
            least_s = min(least_s, self.time_s(heading, from_x, to_x, run_up_m))
            speed_mps = self._launch.at(run_up_m)[0]
        return least_s if run_up_m else self.time_s(heading, stop_x, to_x)

    def run_up_m(self, length_m: float, took_s: float) -> float:
        """As it leaves a block that it took at least that long over. It is quickest there if it
        lost all the time first, and has been at full power since."""
        least_m, most_m = 0.0, self._to_top_m
        if self._launch.between_s(most_m, most_m + length_m) >= took_s:
            return math.inf
        while most_m - least_m > 1:
            middle_m = (least_m + most_m) / 2
            if self._launch.between_s(middle_m, middle_m + length_m) >= took_s:
                least_m = middle_m
            else:
                most_m = middle_m
        return most_m + length_m
