"""How a model names another file without opening it."""

from dataclasses import dataclass
from enum import Enum, auto


class Holds(Enum):
    PROFILE = auto()
    GEOJSON_LINE = auto()
    GTFS_SHAPE = auto()
    ROLLING_STOCK = auto()
    RUN_CURVE = auto()


@dataclass(frozen=True)
class Reference:
    """Stands in a model until `specs.references` puts what the file holds in its place."""

    holds: Holds
    file: str
    """From the folder of the file that names it."""
    part: str = ""
    """Which of the things in it."""

    @classmethod
    def to(cls, holds: Holds, file: object, part: str = "") -> "Reference":
        """For a validator. Raises ValueError."""
        if not isinstance(file, str):
            raise ValueError("name a file")
        return cls(holds, file, part)
