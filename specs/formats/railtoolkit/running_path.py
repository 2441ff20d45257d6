"""Speed limits and gradients, from a railtoolkit running-path file."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from specs.errors import InputError
from specs.files.units import KMH
from specs.files.yaml_file import read_yaml
from specs.formats.railtoolkit.foreign import Foreign, chosen
from specs.physics.run_curve import Leg

Position = Annotated[float, Field(ge=-1e7, le=1e7)]
Limit = Annotated[float, Field(ge=1, le=700)]
PerMille = Annotated[float, Field(ge=-500, le=500)]
Point = tuple[Position, str, Literal["front", "middle", "rear"]]


class _Path(Foreign):
    id: str = ""
    name: str = ""
    characteristic_sections: tuple[tuple[Position, Limit, PerMille], ...] = Field(min_length=2)
    points_of_interest: tuple[Point, ...] = ()


class _File(Foreign):
    paths: tuple[_Path, ...] = Field(min_length=1)


@dataclass(frozen=True)
class RunningPath:
    name: str
    legs: list[Leg]
    points: tuple[Point, ...]


def read_path(file: Path, path_id: str | None = None) -> RunningPath:
    document = read_yaml(file)
    paths = document.validate(_File).paths
    path = paths[place := chosen(document, "paths", [path.id for path in paths], path_id)]
    legs = [
        Leg(start_m, end_m, kmh / KMH, per_mille)
        for (start_m, kmh, per_mille), (end_m, _, _) in pairwise(path.characteristic_sections)
    ]
    for row, leg in enumerate(legs, 1):
        if leg.end_m <= leg.start_m:
            where = ("paths", place, "characteristic_sections", row)
            raise InputError([document.problem(where, "list the rows by rising position")])
    return RunningPath(path.name or path.id, legs, path.points_of_interest)
