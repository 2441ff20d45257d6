"""Vehicles that are coupled together, and where they stand on the rails."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from gateway.simulation.district.rails import Lies, following, length_m
from gateway.simulation.trains import next_serial
from specs.track.graph import Step

# Buffers that only touch do not overlap.
_TOUCH_M = 0.01


@dataclass(frozen=True)
class Vehicle:
    name: str
    length_m: float
    powered: bool = False


@dataclass(eq=False)
class Rake:
    vehicles: list[Vehicle]
    """From the end that leads."""
    steps: list[Step]
    """Those under it, from its tail to its head."""
    head_m: float
    """From the start of the first step."""
    speed_mps: float = 0
    top_speed_mps: float = math.inf
    held: bool = False
    """Its driver has been told to stop."""
    serial: int = field(default_factory=next_serial)

    def __str__(self) -> str:
        return " + ".join(vehicle.name for vehicle in self.vehicles)

    @property
    def length_m(self) -> float:
        return sum(vehicle.length_m for vehicle in self.vehicles)

    @property
    def sections(self) -> set[str]:
        return {step.piece.section for step in self.steps if step.piece.section}

    @property
    def overhang_m(self) -> float:
        """How far its head is past the last of its steps. Only buffers make that more than 0."""
        return self.head_m - sum(map(length_m, self.steps))

    def run(self, distance_m: float, lies: Lies) -> list[Step]:
        """Returns the steps that its head has entered."""
        self.head_m += distance_m
        entered, ahead = [], following(self.steps[-1], lies)
        while self.overhang_m > 0 and (step := next(ahead, None)):
            self.steps.append(step)
            entered.append(step)
        self._trim()
        return entered

    def ahead(self, lies: Lies) -> Iterator[tuple[Step, float]]:
        """Each step from that under its head, with how far ahead that begins."""
        yield self.steps[-1], -self.overhang_m - length_m(self.steps[-1])
        start_m = -self.overhang_m
        for step in following(self.steps[-1], lies):
            yield step, start_m
            start_m += length_m(step)

    def on(self, step: Step) -> tuple[float, float] | None:
        """The part of those rails that it covers, measured the way that the step goes."""
        head_m = self.head_m
        for own in self.steps:
            if own.piece is step.piece:
                whole_m = length_m(own)
                start_m, end_m = max(0, head_m - self.length_m), min(whole_m, head_m)
                if own is step:
                    return start_m, end_m
                # On the other road of points or a diamond, it fouls all of this one.
                return (whole_m - end_m, whole_m - start_m) if own is step.back else (0, whole_m)
            head_m -= length_m(own)
        return None

    def strikes(self, other: "Rake") -> bool:
        spans = ((self.on(step), other.on(step)) for step in self.steps)
        return any(a and b and min(a[1], b[1]) - max(a[0], b[0]) > _TOUCH_M for a, b in spans)

    def change_ends(self) -> None:
        self.head_m = self.length_m - self.overhang_m
        self.steps = [step.back for step in reversed(self.steps)]
        self.vehicles.reverse()

    def divide(self, leading: int) -> "Rake":
        """It keeps that many vehicles, and returns the rest, standing where they were."""
        self.vehicles, rest = self.vehicles[:leading], self.vehicles[leading:]
        left = Rake(rest, list(self.steps), self.head_m - self.length_m)
        self._trim()
        left._trim()
        return left

    def join(self, other: "Rake", gap_m: float, lies: Lies) -> None:
        """It eases up to the other, which stands that far ahead, and takes its vehicles."""
        met = next(step for step, _ in self.ahead(lies) if other.on(step))
        self.vehicles[:0] = other.vehicles if met in other.steps else reversed(other.vehicles)
        self.run(gap_m + other.length_m, lies)

    def _trim(self) -> None:
        while len(self.steps) > 1 and self.head_m - self.length_m >= length_m(self.steps[0]):
            self.head_m -= length_m(self.steps.pop(0))
        while len(self.steps) > 1 and self.overhang_m + length_m(self.steps[-1]) <= 0:
            self.steps.pop()
