"""Vehicles on the track of neighbouring boxes, and all that those boxes' inputs read."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice

from gateway.simulation.actions import ActionRefusedError, Lever
from gateway.simulation.district.driving import Movement
from gateway.simulation.district.lineside import Aspect, Lineside
from gateway.simulation.district.rails import BEYOND_AN_END_M, Lies, Rails, lies_right
from gateway.simulation.district.rake import Rake, Vehicle
from gateway.simulation.equipment import Energised, Fault, Levels, TrackCircuit
from specs.site import Site
from specs.site.channels import Channel, contact_levels
from specs.site.layout.entries import Kind
from specs.site.layout.keys import USUAL_BRAKING_MPS2
from specs.track.graph import Step

COUPLING_REACH_M = 0.5
LONGEST_STEP_S = 0.1
_MOST_STEPS_SEEN = 200


class AccidentError(Exception):
    """Its text says what happened, and where."""


class District:
    def __init__(self, sites: Sequence[Site], energised: Mapping[str, Energised]) -> None:
        """`energised` reads the coils of each box, by its site's name."""
        self.boxes = {site.name: Lineside(site, energised[site.name]) for site in sites}
        self.now_s = 0.0
        self.rakes: list[Rake] = []
        self.movements: dict[Rake, Movement] = {}
        self.track_circuits = {name: TrackCircuit() for site in sites for name in site.sections}
        self.block_cut = Fault()
        """The wires between the boxes."""
        self.instructed = False
        """An instructor has been at work, so a signal that went back too late is no accident."""
        self._rails = Rails(sites)
        self._braking_mps2 = min(
            site.layout.braking_mps2 or USUAL_BRAKING_MPS2 for site in sites if site.layout
        )
        self._signal_boxes = {name: b for b in self.boxes.values() for name in b.site.signals}
        self._crossing_boxes = {name: b for b in self.boxes.values() for name in b.crossings}

    @property
    def lies(self) -> Lies:
        return {name: p.lie for box in self.boxes.values() for name, p in box.points.items()}

    @property
    def occupied(self) -> set[str]:
        """Where vehicles really are."""
        return {name for rake in self.rakes for name in rake.sections}

    def aspect(self, signal: Step) -> Aspect:
        name, kind = signal.piece.name, signal.piece.entry.signal
        box = self._signal_boxes.get(name)
        return box.aspect(name, kind == "shunt") if box else Aspect.STOP

    def next_vehicles(self, rake: Rake) -> tuple[Rake, float] | None:
        """The nearest ahead of it as the points lie, and the gap."""
        for step, start_m in islice(rake.ahead(self.lies), _MOST_STEPS_SEEN):
            spans = ((other, other.on(step)) for other in self.rakes if other is not rake)
            met = [(other, start_m + on[0]) for other, on in spans if on and start_m + on[1] > 0]
            if met:
                return min(met, key=lambda one: one[1])
        return None

    def hazard(self, step: Step) -> str | None:
        """What a driver who looks out would stop short of."""
        if not lies_right(step, self.lies):
            return f"{step.piece.kind} {step.piece.name} lie against it"
        road = step.piece.entry.crossing
        is_open = road and self._crossing_boxes[road].road_is_open(road)
        return f"the road is open at {road}" if is_open else None

    def place(self, vehicles: Sequence[Vehicle], end: str, gap_m: float = 0) -> Rake:
        """With its back that far from those buffers, or just out of sight beyond that open end."""
        rake = Rake(list(vehicles), [start := self._rails.out_of(end)], 0)
        beyond = start.piece.kind is Kind.OPEN_END
        rake.run(BEYOND_AN_END_M - gap_m if beyond else gap_m + rake.length_m, self.lies)
        self.rakes.append(rake)
        return rake

    def drive(self, rake: Rake, way: Sequence[str], behind: str | None = None) -> Movement:
        if not any(vehicle.powered for vehicle in rake.vehicles):
            raise ActionRefusedError(f"{rake} has no engine")
        self.movements[rake] = movement = Movement(rake, list(way), self._braking_mps2, behind)
        return movement

    def change_ends(self, rake: Rake) -> None:
        self._must_stand(rake)
        rake.change_ends()

    def uncouple(self, rake: Rake, leading: int) -> Rake:
        """It keeps that many vehicles. Returns the rest."""
        self._must_stand(rake)
        self.rakes.append(rest := rake.divide(leading))
        return rest

    def couple(self, rake: Rake) -> None:
        """To the vehicles that its head touches."""
        met = self.next_vehicles(rake)
        if not met or met[1] > COUPLING_REACH_M:
            raise ActionRefusedError(f"nothing stands against {rake}")
        self._must_stand(rake, met[0])
        rake.join(*met, self.lies)
        self.rakes.remove(met[0])

    def advance(self, step_s: float) -> None:
        """Raises AccidentError."""
        parts = math.ceil(step_s / LONGEST_STEP_S)
        for _ in range(parts):
            self.now_s += step_s / parts
            for box in self.boxes.values():
                box.advance(step_s / parts)
            for rake, movement in list(self.movements.items()):
                if signal := movement.advance(step_s / parts, self):
                    self._overrun(movement, signal)
                if len(rake.steps) == 1 and not rake.steps[0].onward:
                    self.rakes.remove(rake)  # It has run out of sight.
                    movement.done = True
                if movement.done:
                    del self.movements[rake]
            if accident := next(self._accidents(), None):
                raise AccidentError(accident)

    def contacts(self, box: str) -> dict[Channel, bool]:
        """What each input of that box reads now."""
        occupied = self.occupied
        shunted = {n for n, one in self.track_circuits.items() if one.reads_occupied(n in occupied)}
        levels = [*self.boxes[box].levels(shunted), *self._block_wires(box)]
        return {c: on for s, level in levels if s for c, on in contact_levels(s, level).items()}

    def levers(self, box: str) -> Iterator[Lever]:
        for name in self.boxes[box].site.sections:
            yield from self.track_circuits[name].levers(name)
        yield Lever.switch("cut/block", "Links", "Cut the block wires", self.block_cut, "present")
        yield from self.boxes[box].levers()

    def _overrun(self, movement: Movement, signal: str) -> None:
        if not self.instructed or [signal] == movement.way[-1:]:
            raise AccidentError(f"{movement.rake} passed {signal} at stop")
        movement.passes(signal, cautious=True)

    def _block_wires(self, box: str) -> Levels:
        for end, near in self.boxes[box].site.single_lines.items():
            other = self.boxes[end]
            far = other.site.single_lines[box]
            for source, coil in ((near.accepted, far.accept), (near.offered, far.offer)):
                yield source, bool(coil and other.energised(coil) and not self.block_cut.present)

    def _must_stand(self, *rakes: Rake) -> None:
        if moving := [rake for rake in rakes if rake in self.movements]:
            raise ActionRefusedError(f"{moving[0]} has not finished its movement")

    def _accidents(self) -> Iterator[str]:
        lies = self.lies
        for rake in self.rakes:
            if rake.overhang_m > 0:
                yield f"{rake} hit the buffers at {rake.steps[-1].piece.name}"
            for step in rake.steps:
                if not lies_right(step, lies):
                    yield f"{rake} derailed at {step.piece.kind} {step.piece.name}"
                road = step.piece.entry.crossing
                if road and self._crossing_boxes[road].road_is_open(road):
                    yield f"{rake} was on crossing {road} with the road open"
        for one, other in combinations(self.rakes, 2):
            if one.strikes(other):
                where = ", ".join(sorted(one.sections & other.sections)) or "undetected track"
                yield f"{one} collided with {other} in {where}"
