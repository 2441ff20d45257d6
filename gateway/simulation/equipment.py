"""A crossing's barriers, relays and buttons. They know their coils, and nothing of the tables."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gateway.simulation.actions import Lever
from specs.site.channels import Channel, Input
from specs.site.crossing import BarrierSet, Crossing

Energised = Callable[[Channel], bool]
Levels = Iterator[tuple[Input | None, bool]]

# Healthy equipment works in this share of the time that the site allows it.
HEALTHY_SHARE = 0.6
RELAY_S = 0.05
PRESS_S = 1.0


@dataclass
class Fault:
    present: bool = False


@dataclass
class TrackCircuit(Fault):
    """With its fault `present`, it reads occupied."""

    shunt_lost: bool = False
    """Wheels are not detected, as on rusty rails."""

    def reads_occupied(self, by_wheels: bool) -> bool:
        return self.present or (by_wheels and not self.shunt_lost)

    def levers(self, name: str) -> Iterator[Lever]:
        group = "Track circuits"
        yield Lever.switch(f"fail/{name}", group, f"Fail {name}", self, "present")
        label = f"Lose the shunt of {name}"
        yield Lever.switch(f"no-shunt/{name}", group, label, self, "shunt_lost")


@dataclass
class Barrier:
    """Rises while its coil is energised, and falls by its own weight."""

    spec: BarrierSet
    travel_s: float
    raised: float = 0
    """From 0, down, to 1, up."""

    def advance(self, step_s: float, energised: Energised) -> None:
        moved = step_s / self.travel_s * (1 if energised(self.spec.hold_up) else -1)
        self.raised = min(1, max(0, self.raised + moved))


@dataclass
class Relay:
    delay_s: float
    up: bool = False
    welded: bool = False
    _moving_s: float = 0

    def advance(self, step_s: float, fed: bool) -> None:
        still = fed == self.up or (self.welded and self.up)
        self._moving_s = 0 if still else self._moving_s + step_s
        if self._moving_s >= self.delay_s:
            self.up, self._moving_s = fed, 0


@dataclass
class Button:
    held_s: float = 0

    @property
    def pressed(self) -> bool:
        return self.held_s > 0

    def press(self) -> None:
        self.held_s = PRESS_S

    def advance(self, step_s: float) -> None:
        self.held_s = max(0, self.held_s - step_s)


class CrossingEquipment:
    def __init__(self, name: str, spec: Crossing) -> None:
        self.name = name
        self.spec = spec
        travel_s = HEALTHY_SHARE * spec.timings.barrier_travel_s
        sets = spec.barriers.sets if spec.barriers else ()
        self.barriers = [Barrier(one, travel_s) for one in sets]
        self.erpr = Relay(min(RELAY_S, HEALTHY_SHARE * spec.timings.relay_confirm_s))
        self.button, self.reset = Button(), Button()
        self.lights_on = True
        self.jammed = self.obstacle = self.lamp_failed = self.switched_to_closed = False

    @property
    def signalling(self) -> bool:
        """The special signal tells train drivers to stop."""
        return self.spec.obstruction is not None and not self.erpr.up

    def advance(self, step_s: float, energised: Energised) -> None:
        for barrier in () if self.jammed else self.barriers:
            barrier.advance(step_s, energised)
        if self.spec.warning:
            self.lights_on = not energised(self.spec.warning.silence)
        if self.spec.obstruction:
            self.erpr.advance(step_s, energised(self.spec.obstruction.pbr))
        self.button.advance(step_s)
        self.reset.advance(step_s)

    def levels(self) -> Levels:
        for barrier in self.barriers:
            yield barrier.spec.up, barrier.raised == 1
            yield barrier.spec.down, barrier.raised == 0
        if self.spec.warning:
            yield self.spec.warning.lamps, not self.lamp_failed
        if chain := self.spec.obstruction:
            yield chain.erpr, self.erpr.up
            yield chain.erpr_back, not self.erpr.up
            yield chain.button, not self.button.pressed
            yield chain.detector, not self.obstacle
        yield from ((source, self.reset.pressed) for source in self.spec.resets)
        yield self.spec.override, not self.switched_to_closed

    def levers(self) -> Iterator[Lever]:
        spec, name, group = self.spec, self.name, self.spec.name or self.name
        if spec.obstruction and spec.obstruction.button:
            yield Lever(f"button/{name}", group, "Press the emergency button", self.button.press)
        if spec.resets:
            yield Lever(f"reset/{name}", group, "Turn the reset key", self.reset.press)
        if spec.obstruction and spec.obstruction.detector:
            yield Lever.switch(f"obstacle/{name}", group, "Stall a lorry on it", self, "obstacle")
        if spec.obstruction:
            yield Lever.switch(f"weld/{name}", group, "Weld ERPR", self.erpr, "welded")
        if spec.barriers:
            yield Lever.switch(f"jam/{name}", group, "Jam the barriers", self, "jammed")
        if spec.warning and spec.warning.lamps:
            yield Lever.switch(f"lamp/{name}", group, "Fail a lamp", self, "lamp_failed")
        if spec.override:
            label = "Turn the maintenance switch"
            yield Lever.switch(f"override/{name}", group, label, self, "switched_to_closed")
