"""A vehicle near one invented crossing. Distances are set out with pyproj's own geodesics."""

import math

from pyproj import Geod

from gateway.onboard.lookout import Lookout
from gateway.onboard.unit import Unit
from hal.gnss.nmea import Receiver
from specs.formats.crossing_lists.record import Listed, Listing
from tests.support.devices.nmea import rmc

GEOD = Geod(ellps="WGS84")


class Car:
    def __init__(self, crossings, roads="0", lat=35, lon=139, known=None, neighbours=(), **options):
        """Each neighbour is a bearing and a distance."""
        others = (GEOD.fwd(lon, lat, *one)[1::-1] for one in neighbours)
        listed = [Listed("x", lat, lon, "Mill Lane", roads, **known or {})]
        crossings.add(Listing(listed + [Listed(str(place), *place) for place in others]))
        self.unit, self.place, self.second = Unit(Lookout(crossings), **options), (lon, lat), 0
        self._receiver = Receiver()

    def at(self, before_m, speed=10, course=0, aside_m=0, way=0, more=b""):
        """That far before the crossing, on a road that runs that `way`."""
        towards = way + 180 + math.degrees(math.atan2(aside_m, before_m))
        lon, lat, _ = GEOD.fwd(*self.place, towards, math.hypot(before_m, aside_m))
        self.second += 1
        data = rmc(self.second, lat, lon, speed, course) + more
        for reading in (*self._receiver.feed(data), *self._receiver.flush()):
            self.unit.take_reading(reading, self.second)
        return self.unit.level

    def wait(self, seconds):
        self.second += seconds
        self.unit.step(self.second)
        return self.unit.level
