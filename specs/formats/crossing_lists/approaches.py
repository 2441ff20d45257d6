"""Follows the roads out from a crossing, to find those on which a driver must be cautioned."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from specs.formats.crossing_lists.record import ANY, Edge, Listed
from specs.physics.geodesy import angle_between, bearing_and_distance_m, east_north_m

REACH_M = 400
"""The guard range at about 140 km/h."""
TRACKS_APART_M = 40
# A driver who turns in further out than this can still be cautioned in time after the turn.
FEEDS_WITHIN_M = 35
STRAIGHT_ON_DEGREES = 35


@dataclass(frozen=True, slots=True)
class Node:
    lat: float
    lon: float


@dataclass(frozen=True, slots=True)
class Way:
    name: str
    for_vehicles: bool
    direction: int
    """1 or -1 if it is one-way, with or against the order of its nodes."""


@dataclass(frozen=True, slots=True)
class Link:
    to: int
    way: Way
    inwards: bool
    """Whether traffic may come from `to`."""


class Roads:
    def __init__(self) -> None:
        self.nodes: dict[int, Node] = {}
        self.links: dict[int, list[Link]] = defaultdict(list)

    def add(self, way: Way, nodes: Sequence[tuple[int, Node]]) -> None:
        self.nodes.update(nodes)
        for (one, _), (other, _) in pairwise(nodes):
            self.links[one].append(Link(other, way, way.direction <= 0))
            self.links[other].append(Link(one, way, way.direction >= 0))

    def joined(self, crossings: Collection[int]) -> Iterator[list[int]]:
        """Those that follow closely on one road are the tracks of one crossing."""
        left = set(crossings)
        for first in sorted(crossings):
            if first in left:
                left.remove(first)
                group = [first]
                for member in group:  # Grows as it is read.
                    near = sorted(self._within(member, TRACKS_APART_M) & left)
                    left.difference_update(near)
                    group += near
                yield group

    def crossing(self, group: list[int], name: str) -> Listed:
        origin = self.nodes[group[0]]

        def offset(ref: int) -> tuple[float, float]:
            east_m, north_m = east_north_m(origin, self.nodes[ref])
            return round(east_m, 1), round(north_m, 1)

        own = [(ref, link) for ref in group for link in self.links[ref]]
        own = [(ref, link) for ref, link in own if link.way.for_vehicles] or own
        bearings = sorted({round(self._leg(ref, link.to)[0]) % 180 for ref, link in own})
        edges: list[Edge] = [(*offset(far), *offset(near)) for far, near in self._approaches(own)]
        return Listed(
            f"node/{group[0]}",
            origin.lat,
            origin.lon,
            name or next((link.way.name for _, link in own if link.way.name), ""),
            "; ".join(map(str, bearings)) or ANY,
            tuple(map(offset, group)),
            tuple(edge for edge in edges if edge[:2] != edge[2:]),
        )

    def _approaches(self, own: list[tuple[int, Link]]) -> Iterator[tuple[int, int]]:
        ways = {(link.to, ref): link.way for ref, link in own}
        waiting = [(0.0, far, near) for far, near in ways]
        settled = {near for _, near in ways}
        heapq.heapify(waiting)
        while waiting:
            out_m, far, near = heapq.heappop(waiting)
            yield far, near
            bearing, length_m = self._leg(near, far)
            if (out_m := out_m + length_m) >= REACH_M or far in settled:
                continue
            settled.add(far)
            way = ways[far, near]
            onward = [
                k
                for k in self.links[far]
                if k.to != near and k.way.for_vehicles >= way.for_vehicles
            ]
            for link in onward:
                straight = angle_between(bearing, self._leg(far, link.to)[0]) <= STRAIGHT_ON_DEGREES
                same_road = (
                    len(onward) == 1 or link.way is way or (way.name and link.way.name == way.name)
                )
                if link.inwards and (straight or same_road or out_m <= FEEDS_WITHIN_M):
                    ways[link.to, far] = link.way
                    heapq.heappush(waiting, (out_m, link.to, far))

    def _within(self, start: int, most_m: float) -> set[int]:
        best_m, waiting = {start: 0.0}, [start]
        while waiting:
            here = waiting.pop()
            for link in self.links[here]:
                out_m = best_m[here] + self._leg(here, link.to)[1]
                if out_m <= most_m and out_m < best_m.get(link.to, math.inf):
                    best_m[link.to] = out_m
                    waiting.append(link.to)
        return set(best_m)

    def _leg(self, one: int, other: int) -> tuple[float, float]:
        return bearing_and_distance_m(self.nodes[one], self.nodes[other])
