"""Estimates a position from the strengths of a crossing's access points, and any satellite fix.

Strength falls with the logarithm of distance. Each cell of a grid is scored by how badly it
explains what was heard, and the cells that explain it nearly as well as the best one stand in for
a fix's accuracy circle. Unlike trilateration, that is also truthful with one or two access points,
where the region is a ring or two patches.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from specs.site.crossing import AccessPoint

# The scatter of one reading about the model, out of doors.
SHADOWING_DB = 6.0
# Chi-squared with two degrees of freedom, at 99% and at 95%. A browser states accuracy at 95%.
PLAUSIBLE = 9.21
ACCURACY_SIGMAS = math.sqrt(5.99)
# Keeps an estimate to a fraction of a millisecond. At the default zone a cell is 2.5 m.
CELLS_A_SIDE = 91


@dataclass(frozen=True)
class Estimate:
    east_m: float
    north_m: float
    accuracy_m: float
    """Half the width of the plausible region; infinite if that runs off the map."""
    distance_m: float
    """From the zone."""
    touches_zone: bool


class RadioMap:
    def __init__(
        self,
        zone: shapely.Polygon,
        points: Mapping[str, tuple[AccessPoint, tuple[float, float]]],
        margin_m: float,
    ) -> None:
        self._half_m = max(map(abs, zone.bounds)) + margin_m
        axis = np.linspace(-self._half_m, self._half_m, CELLS_A_SIDE)
        self._cell_m = float(axis[1] - axis[0])
        self._east, self._north = (grid.ravel() for grid in np.meshgrid(axis, axis))
        self._to_zone_m = np.asarray(
            shapely.distance(zone, shapely.points(self._east, self._north))
        )
        self._in_zone = self._to_zone_m <= self._cell_m / math.sqrt(2)
        self._on_edge = np.maximum(abs(self._east), abs(self._north)) >= axis[-1]
        self._expected_dbm = {}
        for bssid, (point, (east_m, north_m)) in points.items():
            range_m = np.maximum(np.hypot(self._east - east_m, self._north - north_m), 1)
            self._expected_dbm[bssid] = point.dbm_at_1m - 10 * point.path_loss * np.log10(range_m)

    def estimate(
        self, heard_dbm: Mapping[str, float], fix: tuple[float, float, float] | None = None
    ) -> Estimate | None:
        """`fix` is metres east, north and of accuracy. None if it rules out the whole map."""
        misfit = np.zeros(len(self._east))
        for bssid, dbm in heard_dbm.items():
            misfit += ((self._expected_dbm[bssid] - dbm) / SHADOWING_DB) ** 2
        if fix:
            east_m, north_m, accuracy_m = fix
            if not max(abs(east_m), abs(north_m)) <= self._half_m + accuracy_m:
                return None
            sigma_m = max(accuracy_m, self._cell_m) / ACCURACY_SIGMAS
            misfit += ((self._east - east_m) ** 2 + (self._north - north_m) ** 2) / sigma_m**2
        best = int(misfit.argmin())
        plausible = misfit <= misfit[best] + PLAUSIBLE
        width_m = max(np.ptp(self._east[plausible]), np.ptp(self._north[plausible])) + self._cell_m
        return Estimate(
            east_m=float(self._east[best]),
            north_m=float(self._north[best]),
            accuracy_m=math.inf if np.any(plausible & self._on_edge) else float(width_m) / 2,
            distance_m=float(self._to_zone_m[best]),
            touches_zone=bool(plausible[self._in_zone].any()),
        )
