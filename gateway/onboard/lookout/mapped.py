"""Whether a vehicle is on a road that, by the map, leads over a crossing."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from gateway.onboard.lookout.vehicle import Turn, Vehicle
from specs.formats.crossing_lists.record import Edge, Listed
from specs.physics.geodesy import angle_between

# A map's road is a chain of straight pieces, where a vehicle sweeps round the bend.
_FOR_BENDS_DEGREES = 15.0
# Past a turn this sharp the vehicle may well go elsewhere, so the caution waits until it is due.
_CORNER_DEGREES = 20.0


@dataclass(frozen=True, slots=True)
class _Piece:
    east_m: float
    north_m: float
    length_m: float
    bearing: float
    onward_m: float
    """From its end to the crossing."""
    turns: tuple[Turn, ...]
    """Those on the way, measured from its end."""


class MappedRoads:
    def __init__(self, crossing: Listed) -> None:
        self._pieces = list(_pieces(crossing))

    def lead_over(self, vehicle: Vehicle) -> bool:
        """A road may lead away before it bends back, so moving away matters only past its end."""
        corridor_m, most = vehicle.corridor_m, vehicle.tolerance + _FOR_BENDS_DEGREES
        for piece in self._pieces:
            if vehicle.heading is not None and angle_between(vehicle.heading, piece.bearing) > most:
                continue
            east, north = vehicle.east_m - piece.east_m, vehicle.north_m - piece.north_m
            sin, cos = math.sin(math.radians(piece.bearing)), math.cos(math.radians(piece.bearing))
            left_m = piece.length_m - (east * sin + north * cos)
            if abs(east * cos - north * sin) > corridor_m or not (
                -(vehicle.error_m if vehicle.away else corridor_m)
                <= left_m
                <= piece.length_m + corridor_m
            ):
                continue
            turns = [(left_m + m, degrees) for m, degrees in piece.turns]
            straight = all(degrees <= _CORNER_DEGREES for _, degrees in turns)
            if straight or vehicle.alerted or vehicle.due(left_m + piece.onward_m, turns):
                return True
        return False


def _pieces(crossing: Listed) -> Iterator[_Piece]:
    """Each with its shortest way on. One that joins nothing is taken to lead straight there."""
    ending: dict[tuple[float, float], list[Edge]] = defaultdict(list)
    left = {edge for edge in crossing.approaches if edge[:2] != edge[2:]}
    for edge in left:
        ending[edge[2:]].append(edge)
    tracks = crossing.tracks or ((0, 0),)
    waiting: list[tuple[float, Edge, tuple[Turn, ...]]]
    waiting = sorted((0.0, edge, ()) for track in tracks for edge in ending[track])
    while left:
        onward_m, edge, turns = heapq.heappop(waiting) if waiting else (0.0, min(left), ())
        if edge not in left:
            continue
        left.remove(edge)
        length_m, bearing = math.dist(edge[:2], edge[2:]), _bearing(edge)
        yield _Piece(*edge[:2], length_m, bearing, onward_m, turns)
        later = tuple((m + length_m, degrees) for m, degrees in turns)
        for before in ending[edge[:2]]:
            turn = 0.0, angle_between(_bearing(before), bearing)
            heapq.heappush(waiting, (onward_m + length_m, before, (turn, *later)))


def _bearing(edge: Edge) -> float:
    return math.degrees(math.atan2(edge[2] - edge[0], edge[3] - edge[1]))
