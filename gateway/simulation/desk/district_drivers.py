"""The vehicles of a district, as the desk drives them.

Those that the desk did not add have a crew of their own, who take only some of its orders.
"""

from collections.abc import Iterable

from gateway.simulation.actions import ActionRefusedError, Lever
from gateway.simulation.desk.desk import Desk
from gateway.simulation.desk.drivers import HELD
from gateway.simulation.desk.messages import Place, TrainView
from gateway.simulation.district.district import District
from gateway.simulation.district.driving import STOP_SHORT_M, Movement
from gateway.simulation.district.lineside import Aspect
from gateway.simulation.district.rake import Rake, Vehicle
from specs.files.units import KMH
from specs.site.layout.entries import Kind
from specs.track.graph import Graph

_FROM_THE_BUFFERS_M = 1.0


class DistrictDesk(Desk):
    """At one box of the district."""

    crewed = True

    def __init__(self, district: District, box: str, links: Iterable[Lever]) -> None:
        levers = [*district.levers(box), *links]
        super().__init__(district.boxes[box].site, levers, DistrictDrivers(district))
        self._district = district

    def perform(self, action_id: str) -> None:
        super().perform(action_id)
        # A fault puts a signal back wherever the train is, and is not meant to end the day.
        self._district.instructed = True


class DistrictDrivers:
    def __init__(self, district: District) -> None:
        self._district = district
        layouts = [box.site.layout for box in district.boxes.values() if box.site.layout]
        self.line_speed_mps = min(layout.speed_mps for layout in layouts)
        self._is_open = {
            name: end.kind is Kind.OPEN_END
            for layout in layouts
            for name, end in Graph(layout).ends.items()
            if name not in district.boxes
        }

    def places(self) -> list[Place]:
        return [
            Place(
                id=f"end/{name}",
                label=f"From {name}" if is_open else f"At the buffers of {name}",
                arriving=is_open,
                part=f"end/{name}",
            )
            for name, is_open in self._is_open.items()
        ]

    def trains(self) -> list[TrainView]:
        return [self._view(rake) for rake in self._district.rakes]

    def add(self, place: str, number: str, length_m: float, speed_mps: float) -> None:
        district, end = self._district, place.partition("/")[2]
        gap_m = 0 if self._is_open[end] else _FROM_THE_BUFFERS_M
        others = list(district.rakes)
        rake = district.place([Vehicle(number, length_m, powered=True)], end, gap_m)
        met = district.next_vehicles(rake)
        if self._is_open[end]:
            # Nothing but the first signal keeps a train that leaves from meeting this one.
            coming = met and met[0] in district.movements and met[1] < self._to_signal_m(rake)
            crowded = bool(coming or (met and met[1] < STOP_SHORT_M))
        else:
            crowded = any(step.stops or district.hazard(step) for step in rake.steps)
        if crowded or any(map(rake.strikes, others)):
            district.rakes.remove(rake)
            raise ActionRefusedError(f"there is no room for it at {end}")
        rake.top_speed_mps = speed_mps
        district.drive(rake, ())
        district.instructed = True

    def hold(self, train: int, held: bool) -> None:
        self._rake(train).held = held

    def set_speed(self, train: int, speed_mps: float) -> None:
        self._rake(train).top_speed_mps = speed_mps

    def reverse(self, train: int) -> None:
        movement = self._ours(train)
        movement.rake.change_ends()
        movement.cautious, movement.authorised = True, set()

    def authorise(self, train: int, signal: str) -> None:
        movement, district = self._ours(train), self._district
        steps = (step for step, _ in movement.rake.ahead(district.lies))
        if district.aspect(next(s for s in steps if s.piece.name == signal)) is not Aspect.STOP:
            raise ActionRefusedError(f"signal {signal} is not at stop")
        movement.authorised.add(signal)

    def remove(self, train: int) -> None:
        rake = self._ours(train).rake
        del self._district.movements[rake]
        self._district.rakes.remove(rake)

    def _to_signal_m(self, rake: Rake) -> float:
        return next(m for s, m in rake.ahead(self._district.lies) if s.stops or not s.onward)

    def _rake(self, serial: int) -> Rake:
        return next(rake for rake in self._district.rakes if rake.serial == serial)

    def _ours(self, serial: int) -> Movement:
        movement = self._district.movements.get(rake := self._rake(serial))
        if movement is None or movement.way:
            raise ActionRefusedError(f"the day's crew needs {rake}; add a train of your own")
        return movement

    def _view(self, rake: Rake) -> TrainView:
        movement = self._district.movements.get(rake)
        because = (
            movement.stops_for or "it is about to start" if movement else "it has no move to make"
        )
        is_held = rake.held and any(vehicle.powered for vehicle in rake.vehicles)
        return TrainView(
            id=rake.serial,
            number=str(rake),
            sections=list(dict.fromkeys(s.piece.section for s in rake.steps if s.piece.section)),
            speed_kmh=round(rake.speed_mps * KMH, 1),
            top_speed_kmh=round(min(rake.top_speed_mps, self.line_speed_mps) * KMH, 1),
            signal=movement.next_signal if movement else None,
            held=rake.held,
            cautious=bool(movement and movement.cautious),
            stands_because=None if rake.speed_mps else HELD if is_held else because,
        )
