"""One box's points, signals, crossings and track circuits, and the wires that they give."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import Enum

from gateway.simulation.actions import ActionRefusedError, Lever
from gateway.simulation.equipment import HEALTHY_SHARE, CrossingEquipment, Energised, Levels
from gateway.simulation.railway import LONGEST_THROW_S, Blades
from specs.site import Site
from specs.site.station import Lie


class Aspect(Enum):
    STOP = "stop"
    CAUTION = "caution"
    """A shunt or call-on aspect: the line may be occupied."""
    PROCEED = "proceed"


@dataclass
class HandBlades(Blades):
    lever: Lie = "normal"

    def advance(self, step_s: float, energised: Energised) -> None:
        way = 0 if self.jammed else 1 if self.lever == "reverse" else -1
        self.across: float = min(1, max(0, self.across + way * step_s / self.travel_s))


class Lineside:
    def __init__(self, site: Site, energised: Energised) -> None:
        self.site, self.energised = site, energised
        travel_s = min(LONGEST_THROW_S, HEALTHY_SHARE * site.interlocking.points_travel_s)
        self.points = {
            name: (Blades if spec.drives else HandBlades)(spec, travel_s)
            for name, spec in site.points.items()
        }
        self.crossings = {name: CrossingEquipment(name, c) for name, c in site.crossings.items()}

    def advance(self, step_s: float) -> None:
        for blades in self.points.values():
            blades.advance(step_s, self.energised)
        for crossing in self.crossings.values():
            crossing.advance(step_s, self.energised)

    def aspect(self, signal: str, shunt: bool) -> Aspect:
        spec = self.site.signals[signal]
        if self.energised(spec.proceed):
            return Aspect.CAUTION if shunt else Aspect.PROCEED
        lit = spec.subsidiary and self.energised(spec.subsidiary)
        return Aspect.CAUTION if lit else Aspect.STOP

    def is_released(self, frame: str) -> bool:
        return self.energised(self.site.ground_frames[frame].release)

    def pull(self, points: str, lie: Lie) -> None:
        """Raises ActionRefusedError unless they have a lever, and that is free."""
        blades, frame = self.points[points], self.site.frame_of.get(points)
        if not isinstance(blades, HandBlades):
            raise ActionRefusedError(f"points {points} have a motor, and no lever")
        if frame and not self.is_released(frame):
            raise ActionRefusedError(f"the lever of points {points} is locked")
        blades.lever = lie

    def road_is_open(self, crossing: str) -> bool:
        equipment = self.crossings[crossing]
        return not equipment.lights_on or any(barrier.raised for barrier in equipment.barriers)

    def levels(self, shunted: Collection[str]) -> Levels:
        """`shunted` names the sections whose track circuits read occupied."""
        for name, section in self.site.sections.items():
            yield section.clear, name not in shunted
        for blades in self.points.values():
            yield from blades.levels()
        for crossing in self.crossings.values():
            yield from crossing.levels()

    def levers(self) -> Iterator[Lever]:
        for name, blades in self.points.items():
            yield from blades.levers(name)
        for crossing in self.crossings.values():
            yield from crossing.levers()
