"""Distances on the WGS 84 ellipsoid, and flat maps of small parts of it."""

import math
from typing import Protocol

from pyproj import Geod, Proj

_WGS84 = Geod(ellps="WGS84")


class Place(Protocol):
    """Degrees north and east."""

    @property
    def lat(self) -> float: ...

    @property
    def lon(self) -> float: ...


def distance_m(a: Place, b: Place) -> float:
    return float(_WGS84.inv(a.lon, a.lat, b.lon, b.lat)[2])


def bearing_and_distance_m(a: Place, b: Place) -> tuple[float, float]:
    bearing, _, length_m = _WGS84.inv(a.lon, a.lat, b.lon, b.lat)
    return bearing % 360, length_m


def east_north_m(origin: Place, place: Place) -> tuple[float, float]:
    """As `LocalPlane` gives it, for an origin that is used only once."""
    bearing, length_m = bearing_and_distance_m(origin, place)
    return length_m * math.sin(math.radians(bearing)), length_m * math.cos(math.radians(bearing))


def angle_between(one: float, other: float) -> float:
    """In degrees, from 0 to 180."""
    return abs((one - other + 180) % 360 - 180)


class LocalPlane:
    """Metres east and north of an origin. Distances and bearings from the origin are true."""

    def __init__(self, origin: Place) -> None:
        self._project = Proj(proj="aeqd", lat_0=origin.lat, lon_0=origin.lon, ellps="WGS84")

    def east_north_m(self, place: Place) -> tuple[float, float]:
        east_m, north_m = self._project(place.lon, place.lat)
        return east_m, north_m

    def lat_lon(self, east_m: float, north_m: float) -> tuple[float, float]:
        lon, lat = self._project(east_m, north_m, inverse=True)
        return lat, lon
