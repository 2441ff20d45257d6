"""All that stands behind a site's wires. It does no I/O and reads no clock."""

from collections.abc import Iterator
from functools import partial

from gateway.simulation.actions import ActionRefusedError, Lever
from gateway.simulation.equipment import CrossingEquipment, Energised, Levels, TrackCircuit
from gateway.simulation.railway import Railway
from gateway.simulation.staff import Staff
from gateway.simulation.trains import TRAIN_LENGTH_M, Line, Train, lines_of
from specs.site import Site
from specs.site.channels import Channel, contact_levels


class World:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.crossings = {name: CrossingEquipment(name, c) for name, c in site.crossings.items()}
        self.track_circuits = {name: TrackCircuit() for name in site.sections}
        self.lines = lines_of(site)
        self.railway = Railway(site)
        self.staff = Staff(site, self.railway.points)

    def advance(self, step_s: float, energised: Energised) -> None:
        for crossing in self.crossings.values():
            crossing.advance(step_s, energised)
        signalling = {name for name, crossing in self.crossings.items() if crossing.signalling}
        for line in self.lines:
            line.advance(step_s, signalling)
        self.railway.advance(step_s, energised, signalling)
        self.staff.advance(energised)

    def occupied(self) -> set[str]:
        return self.railway.occupied().union(*(line.occupied() for line in self.lines))

    def contacts(self) -> dict[Channel, bool]:
        """What each input of the site reads now."""
        contacts: dict[Channel, bool] = {}
        for source, level in self._levels():
            if source:
                contacts |= contact_levels(source, level)
        return contacts

    def send_train(self, line: Line, from_a: bool, length_m: float = TRAIN_LENGTH_M) -> Train:
        if any(train.from_a != from_a for train in line.trains):
            raise ActionRefusedError("a train is coming the other way; wait until it has left")
        if line.sections[0 if from_a else -1] in line.occupied() or any(
            train.head_m < length_m for train in line.trains
        ):
            raise ActionRefusedError("the last train has not cleared the first section yet")
        line.trains.append(train := Train(from_a, length_m, line.speed_mps, line.speed_mps))
        return train

    def levers(self) -> Iterator[Lever]:
        for number, line in enumerate(self.lines, 1):
            for from_a in line.ways_in:
                end, section = ("a", line.sections[0]) if from_a else ("b", line.sections[-1])
                send = partial(self.send_train, line, from_a)
                yield Lever(f"train/{number}{end}", "Trains", f"Send a train from {section}", send)
        yield from self.railway.levers()
        yield from self.staff.levers()
        for crossing in self.crossings.values():
            yield from crossing.levers()
        for name, circuit in self.track_circuits.items():
            yield from circuit.levers(name)

    def _levels(self) -> Levels:
        occupied = self.occupied()
        yield from self.railway.levels()
        yield from self.staff.levels()
        for name, section in self.site.sections.items():
            yield section.clear, not self.track_circuits[name].reads_occupied(name in occupied)
            if counter := section.axle_counter:
                yield from ((counter.healthy, True), (counter.last_out, name not in occupied))
        for crossing in self.crossings.values():
            yield from crossing.levels()
