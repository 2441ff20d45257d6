"""Where the vehicle is and how it moves, from readings that may lack much. No I/O and no clock."""

import math
from dataclasses import dataclass

from gateway.onboard.heading import Steering
from hal.gnss.nmea import Reading
from specs.physics.geodesy import bearing_and_distance_m

FIX_LASTS_S = 5.0
BUS_SPEED_LASTS_S = 1.0
_FASTEST_MPS = 100
# The error of a fix, 19 times in 20, for each unit of horizontal dilution.
_ERROR_A_DOP_M, _USUAL_DOP, _LEAST_ERROR_M, _MOST_ERROR_M = 6.0, 2.0, 8.0, 150.0


@dataclass(frozen=True, slots=True)
class Fix:
    lat: float
    lon: float
    at_s: float
    error_m: float
    speed_mps: float | None = None
    heading: float | None = None
    other_headings: tuple[float, ...] = ()
    heading_doubt: float = 0


class Motion:
    def __init__(self) -> None:
        self.latest: Fix | None = None
        self._steering = Steering()
        self._bus: tuple[float, float] = (-math.inf, 0)

    def current(self, now_s: float) -> Fix | None:
        return self.latest if self.latest and now_s - self.latest.at_s < FIX_LASTS_S else None

    def take_bus_speed(self, speed_mps: float, now_s: float) -> None:
        self._bus = now_s, speed_mps

    def forget(self) -> None:
        self.latest = None

    def take(self, reading: Reading, now_s: float) -> Fix | None:
        """None if it is no position."""
        if not reading.valid or reading.lat is None or reading.lon is None:
            return None
        error_m = min(
            _MOST_ERROR_M, max(_LEAST_ERROR_M, _ERROR_A_DOP_M * (reading.hdop or _USUAL_DOP))
        )
        here, before = Fix(reading.lat, reading.lon, now_s, error_m), self.current(now_s)
        speed_mps = self._bus[1] if now_s - self._bus[0] <= BUS_SPEED_LASTS_S else reading.speed_mps
        if before is None:
            self._steering.lose_track()
        else:
            moved_m, took_s = bearing_and_distance_m(before, here)[1], now_s - before.at_s
            # Live readings are timed as they arrive, and may arrive in a bunch.
            if moved_m > _FASTEST_MPS * (took_s + 1) + before.error_m + error_m:
                return None
            if speed_mps is None and took_s:
                speed_mps = min(_FASTEST_MPS, moved_m / took_s)
        way = self._steering.take(reading, here, error_m, speed_mps)
        self.latest = Fix(
            here.lat, here.lon, now_s, error_m, speed_mps, way.likely, way.others, way.doubt
        )
        return self.latest
