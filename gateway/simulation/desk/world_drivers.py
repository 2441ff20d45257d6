"""The trains of one site's simulated world, as the desk drives them."""

from collections.abc import Iterator

from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.desk.drivers import HELD
from gateway.simulation.desk.messages import Place, TrainView
from gateway.simulation.equipment import Energised
from gateway.simulation.railway import Journey
from gateway.simulation.trains import Line, Train
from gateway.simulation.world import World
from specs.files.units import KMH


class WorldDrivers:
    def __init__(self, world: World, energised: Energised) -> None:
        self._world, self._railway, self._energised = world, world.railway, energised
        self._ends = {
            f"end/{number}{'a' if from_a else 'b'}": (line, from_a)
            for number, line in enumerate(world.lines, 1)
            for from_a in line.ways_in
        }

    @property
    def line_speed_mps(self) -> float:
        speeds_mps = [line.speed_mps for line in self._world.lines]
        return min(
            speeds_mps + [self._railway.top_mps] * bool(self._railway.starts or not speeds_mps)
        )

    def places(self) -> list[Place]:
        places = [
            Place(id=f"to/{name}", label=f"Towards {name}", arriving=True, part=f"signal/{name}")
            for name in self._railway.starts
        ]
        for key, (line, from_a) in self._ends.items():
            name = line.sections[0 if from_a else -1]
            places.append(
                Place(id=key, label=f"From {name}", arriving=True, part=f"section/{name}")
            )
        return places + [
            Place(id=f"at/{name}", label=f"At {name}", arriving=False, part=f"signal/{name}")
            for name, routes in self._railway.routes_from.items()
            if routes
        ]

    def trains(self) -> list[TrainView]:
        return sorted(self._views(), key=lambda view: view.id)

    def add(self, place: str, number: str, length_m: float, speed_mps: float) -> None:
        kind, _, signal = place.partition("/")
        train = Train(True, length_m, speed_mps, 0, number=number)
        if kind == "to":
            # So close behind another, the interlocking and the describer take the two for one.
            if self._railway.just_left.keys() & self._railway.starts[signal]:
                raise ActionRefusedError("another train is on that line, or has only just left it")
            signals = self._railway.site.signals
            at_stop = [one for one in signals if self._railway.restriction(one, self._energised)]
            self._railway.send_train(signal, train, at_stop)
        elif kind == "at":
            self._railway.stand_train(signal, train)
        else:
            train = self._world.send_train(*self._ends[place], length_m)
            train.number, train.top_speed_mps, train.speed_mps = number, speed_mps, speed_mps

    def hold(self, train: int, held: bool) -> None:
        self._find(train)[0].held = held

    def set_speed(self, train: int, speed_mps: float) -> None:
        self._find(train)[0].top_speed_mps = speed_mps

    def reverse(self, train: int) -> None:
        found, on = self._find(train)
        if isinstance(on, Journey):
            self._railway.reverse(on)
        elif len(on.trains) > 1 or on.only_from_a is not None:
            raise ActionRefusedError("its line is one-way, or has another train on it")
        else:
            found.from_a = not found.from_a
            found.head_m = on.length_m - found.head_m + found.length_m

    def authorise(self, train: int, signal: str) -> None:
        if not self._railway.restriction(signal, self._energised):
            raise ActionRefusedError(f"signal {signal} is not at stop")
        if isinstance(journey := self._find(train)[1], Journey):
            journey.authorised = signal

    def remove(self, train: int) -> None:
        found, on = self._find(train)
        if isinstance(on, Journey):
            self._railway.journeys = [one for one in self._railway.journeys if one is not on]
        else:
            on.trains = [one for one in on.trains if one is not found]

    def _each(self) -> Iterator[tuple[Train, Journey | Line]]:
        yield from ((journey.train, journey) for journey in self._railway.journeys)
        yield from ((train, line) for line in self._world.lines for train in line.trains)

    def _find(self, serial: int) -> tuple[Train, Journey | Line]:
        return next(one for one in self._each() if one[0].serial == serial)

    def _views(self) -> Iterator[TrainView]:
        for train, on in self._each():
            journey = on if isinstance(on, Journey) else None
            spans = on.spans() if isinstance(on, Journey) else on.spans(train.from_a)
            because = HELD if train.held else train.stops_for or "it is about to start"
            yield TrainView(
                id=train.serial,
                number=train.number or f"#{train.serial}",
                sections=[name for name, *span in spans if name and train.covers(*span)],
                speed_kmh=round(train.speed_mps * KMH, 1),
                top_speed_kmh=round(train.top_speed_mps * KMH, 1),
                signal=journey.signal if journey else None,
                held=train.held,
                cautious=bool(journey and journey.cautious),
                stands_because=None if train.speed_mps else because,
            )
