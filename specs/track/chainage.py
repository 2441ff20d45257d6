"""Turns a position into a range of kilometre posts, and back."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate, pairwise

import shapely

from specs.physics.geodesy import LocalPlane, Place
from specs.site.crossing import Position
from specs.site.line import Line

# Running times take posts for metres, and the margin for overspeed has to cover the difference.
_MOST_STRETCH = 0.02
_FURTHEST_POST_M = 100


@dataclass(frozen=True)
class Located:
    post_m: float
    low_m: float
    high_m: float
    off_m: float
    """From the line."""


class Chainage:
    def __init__(self, line: Line) -> None:
        places = [Position(lon=lon, lat=lat) for lon, lat in line.geometry]
        self._plane = LocalPlane(places[len(places) // 2])
        points = [self._plane.east_north_m(place) for place in places]
        self._course, self._segments = shapely.LineString(points), list(pairwise(points))
        self._starts_m = list(accumulate((math.dist(*s) for s in self._segments), initial=0.0))
        self._tree = shapely.STRtree(shapely.linestrings(self._segments))
        self._marks = self._surveyed(line)
        """Distances along the geometry, each with its post."""

    def locate(self, place: Place, error_m: float) -> Located:
        """The range takes in every part of the line that might be the nearest, as on a hairpin."""
        x, y = self._plane.east_north_m(place)
        point = shapely.Point(x, y)
        (nearest,), (off_m,) = self._tree.query_nearest(
            point, return_distance=True, all_matches=False
        )
        radius_m, alongs = off_m + 2 * error_m + 0.01, []
        for index in self._tree.query(point, "dwithin", radius_m):
            along_m, across_m, length_m = self._onto(index, x, y)
            half_m = math.sqrt(max(0, radius_m**2 - across_m**2))
            ends = (min(length_m, max(0, along_m + m)) for m in (-half_m, half_m))
            alongs += [self._starts_m[index] + m for m in ends]
        along_m, _, length_m = self._onto(nearest, x, y)
        best_m = self._starts_m[nearest] + min(length_m, max(0, along_m))
        low_m, high_m = sorted(_mapped(self._marks, m) for m in (min(alongs), max(alongs)))
        return Located(_mapped(self._marks, best_m), low_m, high_m, float(off_m))

    def position(self, post_m: float) -> Position:
        along_m = _mapped(sorted((post, along) for along, post in self._marks), post_m)
        point = self._course.interpolate(max(0, along_m))
        lat, lon = self._plane.lat_lon(point.x, point.y)
        return Position(lat=lat, lon=lon)

    def _onto(self, index: int, x: float, y: float) -> tuple[float, float, float]:
        (ax, ay), (bx, by) = self._segments[index]
        length_m = math.hypot(bx - ax, by - ay)
        ux, uy = (bx - ax) / length_m, (by - ay) / length_m
        return (x - ax) * ux + (y - ay) * uy, (x - ax) * uy - (y - ay) * ux, length_m

    def _surveyed(self, line: Line) -> list[tuple[float, float]]:
        marks = []
        for post in line.posts:
            point = shapely.Point(self._plane.east_north_m(post))
            if (off_m := self._course.distance(point)) > _FURTHEST_POST_M:
                raise ValueError(
                    f"the post at {post.at_m / 1000:g} km is {off_m:.0f} m off the line"
                )
            marks.append((self._course.project(point), post.at_m))
        marks = sorted(marks) or [(0, 0)]
        way = math.copysign(1, marks[-1][1] - marks[0][1])
        for (here, one), (there, other) in pairwise(marks):
            if abs(way * (other - one) - (there - here)) >= _MOST_STRETCH * (there - here):
                raise ValueError(
                    f"the posts at {one / 1000:g} and {other / 1000:g} km are {there - here:.0f} m "
                    "apart along the line; correct them, or the geometry"
                )
        return [*marks, (marks[-1][0] + 1000, marks[-1][1] + way * 1000)]


def _mapped(marks: list[tuple[float, float]], value: float) -> float:
    after = min(len(marks) - 1, max(1, bisect_right(marks, (value,))))
    (a, at_a), (b, at_b) = marks[after - 1], marks[after]
    return at_a + (at_b - at_a) * (value - a) / (b - a)
