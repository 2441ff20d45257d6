"""The shortest run of a train over a path."""

import math
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

GRAVITY_MPS2 = 9.80665
STEP_M = 10.0
MOST_STEPS = 100_000


class StallError(ValueError):
    """The train cannot get over the path."""


class Dynamics(Protocol):
    @property
    def length_m(self) -> float: ...

    @property
    def top_speed_mps(self) -> float: ...

    @property
    def braking_mps2(self) -> float: ...

    def acceleration_mps2(self, speed_mps: float) -> float:
        """At full power on the level."""

    @property
    def rotation(self) -> float:
        """Its inertia, as a multiple of its mass."""


@dataclass(frozen=True)
class Leg:
    start_m: float
    end_m: float
    limit_mps: float
    per_mille: float = 0
    """Rising."""


@dataclass(frozen=True)
class Curve:
    """At a stop the post stands twice: for the arrival, and for the departure."""

    posts_m: Sequence[float]
    speeds_mps: Sequence[float]
    times_s: Sequence[float]

    def at(self, post_m: float, leaving: bool = False) -> tuple[float, float]:
        """Speed and time. Beyond either end it goes on at the speed that it has there."""
        posts, speeds, times = self.posts_m, self.speeds_mps, self.times_s
        after = (bisect_right if leaving else bisect_left)(posts, post_m)
        if not 0 < after < len(posts):
            end = -1 if after else 0
            return speeds[end], times[end] + (post_m - posts[end]) / (speeds[end] or math.inf)
        first, last = speeds[after - 1], speeds[after]
        share = (post_m - posts[after - 1]) / (posts[after] - posts[after - 1])
        speed = math.sqrt(first**2 + share * (last**2 - first**2))
        if first + speed:  # The acceleration is taken to be even.
            share *= (first + last) / (first + speed)
        return speed, times[after - 1] + share * (times[after] - times[after - 1])

    def between_s(self, from_m: float, to_m: float) -> float:
        return max(0.0, self.at(to_m)[1] - self.at(from_m, leaving=True)[1])


def run_curve(
    train: Dynamics,
    legs: Sequence[Leg],
    stops: Mapping[float, float] | None = None,
    *,
    starts: bool = True,
    ends: bool = True,
) -> Curve:
    """`stops` gives the dwell at each post. It `starts` from rest and `ends` at rest, or else runs
    through those ends at speed."""
    first_m, last_m = legs[0].start_m, legs[-1].end_m
    stops = {post: dwell_s for post, dwell_s in (stops or {}).items() if first_m < post < last_m}
    marks = {last_m, *stops, *(leg.start_m for leg in legs)}
    marks |= {min(last_m, leg.end_m + train.length_m) for leg in legs}
    posts = _posts(sorted(marks), max(STEP_M, (last_m - first_m) / MOST_STEPS))
    limits, grades = _along(train, legs, posts)
    highest = [min(pair) for pair in pairwise([limits[0], *limits, limits[-1]])]
    at_rest = {*stops, *[first_m] * starts, *[last_m] * ends}
    speeds = [0.0 if post in at_rest else top for post, top in zip(posts, highest, strict=True)]
    for n, (here, there) in enumerate(pairwise(posts)):
        if (reached := _accelerated(train, speeds[n], there - here, grades[n])) <= 0:
            raise StallError(f"it stalls at {here / 1000:.3f} km, on {grades[n]:g} per mille")
        speeds[n + 1] = min(speeds[n + 1], reached)
    for n in reversed(range(len(posts) - 1)):
        room = 2 * train.braking_mps2 * (posts[n + 1] - posts[n])
        speeds[n] = min(speeds[n], math.sqrt(speeds[n + 1] ** 2 + room))
    points = [(first_m, speeds[0], 0.0)]
    for post, speed in zip(posts[1:], speeds[1:], strict=True):
        last_post, last_speed, time_s = points[-1]
        points.append((post, speed, time_s + 2 * (post - last_post) / (speed + last_speed)))
        if post in stops:
            points.append((post, 0.0, points[-1][2] + stops[post]))
    return Curve(*(array("d", column) for column in zip(*points, strict=True)))


def _posts(marks: Sequence[float], step_m: float) -> list[float]:
    """At least two steps between marks, so that a train can start and stop again."""
    posts = []
    for start_m, end_m in pairwise(marks):
        steps = max(2, math.ceil((end_m - start_m) / step_m))
        posts += [start_m + (end_m - start_m) * n / steps for n in range(steps)]
    return list(dict.fromkeys([*posts, marks[-1]]))


def _along(
    train: Dynamics, legs: Sequence[Leg], posts: Sequence[float]
) -> tuple[list[float], list[float]]:
    """For each step. A lower limit holds until the rear has left it."""
    starts, limits, grades = [leg.start_m for leg in legs], [], []
    for here, there in pairwise(posts):
        front_m = (here + there) / 2
        front = bisect_right(starts, front_m)
        rear = max(0, bisect_right(starts, front_m - train.length_m) - 1)
        limits.append(min(train.top_speed_mps, *(leg.limit_mps for leg in legs[rear:front])))
        grades.append(legs[front - 1].per_mille)
    return limits, grades


def _accelerated(train: Dynamics, speed_mps: float, step_m: float, per_mille: float) -> float:
    """By the midpoint rule, on the square of the speed."""
    slope_mps2 = GRAVITY_MPS2 * per_mille / 1000 / train.rotation

    def after(length_m: float, at_mps: float) -> float:
        gain = 2 * length_m * (train.acceleration_mps2(at_mps) - slope_mps2)
        return math.sqrt(max(0.0, speed_mps**2 + gain))

    return after(step_m, after(step_m / 2, speed_mps))
