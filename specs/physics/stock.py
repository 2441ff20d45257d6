"""A train's weight, pull and resistance."""

from dataclasses import dataclass
from typing import Protocol

from specs.files.units import KMH


class PoweredUnit(Protocol):
    def effort_n(self, kmh: float) -> float: ...
    def own_resistance_n(self, kmh: float) -> float: ...


@dataclass(frozen=True)
class Stock:
    name: str
    length_m: float
    top_speed_mps: float
    braking_mps2: float
    rotation: float
    loaded_t: float
    empty_t: float
    units: tuple[PoweredUnit, ...]
    hauled_n: tuple[float, float, float]
    """The wagons' resistance: constant, for each km/h, and for each km/h squared."""

    def acceleration_mps2(self, speed_mps: float) -> float:
        kmh = speed_mps * KMH
        pull_n = sum(unit.effort_n(kmh) - unit.own_resistance_n(kmh) for unit in self.units)
        drag_n = self.hauled_n[0] + self.hauled_n[1] * kmh + self.hauled_n[2] * kmh**2
        return (pull_n - drag_n) / (1000 * self.loaded_t * self.rotation)
