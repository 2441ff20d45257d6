"""A train's physics, from a railtoolkit rolling-stock file."""

from bisect import bisect_right
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from specs.errors import InputError
from specs.files.explanations import suggestion
from specs.files.units import KMH
from specs.files.yaml_file import read_yaml
from specs.formats.railtoolkit.foreign import Foreign, chosen
from specs.physics.run_curve import GRAVITY_MPS2
from specs.physics.stock import Stock

_HEAD_WIND_KMH = 15
# Where a file gives none: the values that railtoolkit's own calculator takes.
_FREIGHT_BRAKING_MPS2, _PASSENGER_BRAKING_MPS2 = 0.225, 0.375
_UNIT_ROTATION, _WAGON_ROTATION = 1.09, 1.06

Amount = Annotated[float, Field(ge=0, le=1e7)]


class Vehicle(Foreign):
    """In metres, tonnes, km/h and newtons. Resistances are per mille of weight."""

    id: str
    vehicle_type: Literal["freight", "passenger", "traction unit", "multiple unit"]
    length: float = Field(gt=0, le=5000)
    mass: float = Field(gt=0, le=1e5)
    load_limit: Amount = 0
    mass_traction: Amount | None = None
    speed_limit: float = Field(700, gt=0, le=700)
    a_braking: float | None = Field(None, ge=-10, le=10)
    rotation_mass: float | None = Field(None, ge=1, le=2)
    base_resistance: Amount = 0
    rolling_resistance: Amount = 0
    air_resistance: Amount = 0
    tractive_effort: tuple[tuple[Amount, Amount], ...] = ()

    @property
    def powered(self) -> bool:
        return self.vehicle_type.endswith("unit")

    @model_validator(mode="after")
    def _can_pull(self) -> Self:
        if self.powered and not self.tractive_effort:
            raise ValueError("a unit needs `tractive_effort`: pairs of km/h and newtons")
        if any(one[0] >= other[0] for one, other in pairwise(self.tractive_effort)):
            raise ValueError("list `tractive_effort` by rising speed")
        if (self.mass_traction or 0) > self.mass:
            raise ValueError("`mass_traction` is part of `mass`, so it cannot be greater")
        return self

    def effort_n(self, kmh: float) -> float:
        pairs = self.tractive_effort
        after = bisect_right(pairs, (kmh, float("inf")))
        if not 0 < after < len(pairs):
            return pairs[-1 if after else 0][1]
        (slow, before), (fast, beyond) = pairs[after - 1], pairs[after]
        return before + (beyond - before) * (kmh - slow) / (fast - slow)

    def own_resistance_n(self, kmh: float) -> float:
        """Of a unit, on its empty mass."""
        driven = self.mass if self.mass_traction is None else self.mass_traction
        rolling = self.base_resistance * driven + self.rolling_resistance * (self.mass - driven)
        air = self.air_resistance * self.mass * ((kmh + _HEAD_WIND_KMH) / 100) ** 2
        return GRAVITY_MPS2 * (rolling + air)


class _Formation(Foreign):
    id: str = ""
    name: str = ""
    formation: tuple[str, ...] = Field(min_length=1, max_length=1000)


class _File(Foreign):
    trains: tuple[_Formation, ...] = Field(min_length=1)
    vehicles: tuple[Vehicle, ...]


def read_stock(path: Path, train_id: str | None = None) -> Stock:
    document = read_yaml(path)
    file = document.validate(_File)
    place = chosen(document, "trains", [train.id for train in file.trains], train_id)
    train, known = file.trains[place], {vehicle.id: vehicle for vehicle in file.vehicles}
    fault = None
    if unknown := [name for name in train.formation if name not in known]:
        fault = f"there is no vehicle '{unknown[0]}'; {suggestion(unknown[0], known)}"
    elif not any(known[name].powered for name in train.formation):
        fault = "nothing pulls this train; add a traction unit or a multiple unit"
    if fault:
        raise InputError([document.problem(("trains", place, "formation"), fault)])
    return _coupled(train.name or train.id, [known[name] for name in train.formation])


def _coupled(name: str, vehicles: list[Vehicle]) -> Stock:
    freight = any(one.vehicle_type == "freight" for one in vehicles)
    usual_mps2 = _FREIGHT_BRAKING_MPS2 if freight else _PASSENGER_BRAKING_MPS2
    rotations = [
        one.rotation_mass or (_UNIT_ROTATION if one.powered else _WAGON_ROTATION)
        for one in vehicles
    ]
    return Stock(
        name=name,
        length_m=sum(one.length for one in vehicles),
        top_speed_mps=min(one.speed_limit for one in vehicles) / KMH,
        braking_mps2=min((abs(v.a_braking) for v in vehicles if v.a_braking), default=usual_mps2),
        rotation=fmean(rotations, [one.mass for one in vehicles]),
        loaded_t=sum(one.mass + one.load_limit for one in vehicles),
        empty_t=sum(one.mass for one in vehicles),
        units=tuple(one for one in vehicles if one.powered),
        hauled_n=_hauled([one for one in vehicles if not one.powered], freight),
    )


def _hauled(wagons: list[Vehicle], freight: bool) -> tuple[float, float, float]:
    """Strahl's formula for freight, and Sauthoff's for coaches, multiplied out."""
    if not wagons:
        return 0, 0, 0
    weight_kn = GRAVITY_MPS2 * sum(one.mass + one.load_limit for one in wagons)
    base = weight_kn * fmean(one.base_resistance for one in wagons)
    rolling = weight_kn * fmean(one.rolling_resistance for one in wagons) / 100
    air = weight_kn * fmean(one.air_resistance for one in wagons) / 100**2
    if freight:
        return base, 0, air
    return base + air * _HEAD_WIND_KMH**2, rolling + 2 * air * _HEAD_WIND_KMH, air
