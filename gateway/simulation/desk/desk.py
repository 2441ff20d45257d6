"""The desk, beside the simulated railway that it works."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import assert_never

from gateway.simulation.actions import ActionRefusedError, Lever, Levers
from gateway.simulation.desk.drivers import Drivers
from gateway.simulation.desk.messages import Catalogue, DriverOrder, NewTrain, Outcome, TrainView
from gateway.simulation.desk.parts import in_force, parts_of
from gateway.simulation.trains import TRAIN_LENGTH_M
from specs.files.explanations import suggestion
from specs.files.units import KMH
from specs.site import Site

MOST_TRAINS = 50
# Enough to show what a train that is too fast does to a crossing's warning time.
MOST_OVERSPEED = 2
# Of one of the shorter berths, so that a train stands clear of the section behind.
_BERTH_SHARE = 0.6
_APPEARS = "The interlocking did not see it come, and may raise an alarm."
_VANISHES = "If the interlocking saw it, its track stays held until the signaller releases that."


class Desk(Levers):
    crewed = False
    """The railway has signallers and a train of its own, with a day's work to do."""

    def __init__(self, site: Site, levers: Iterable[Lever], drivers: Drivers) -> None:
        super().__init__(levers)
        self.site = site
        """With the links at which it is being served."""
        self.drivers = drivers
        self._numbers = (f"T{n:02}" for n in count(1))

    def catalogue(self) -> Catalogue:
        site, speed_kmh = self.site, round(self.drivers.line_speed_mps * KMH, 1)
        return Catalogue(
            places=self.drivers.places(),
            parts=parts_of(self.actions()),
            length_m=_suitable_length_m(site),
            speed_kmh=speed_kmh,
            most_speed_kmh=speed_kmh * MOST_OVERSPEED,
            phone=any(one.obstruction and one.position for one in site.crossings.values()),
        )

    def switch(self, action_id: str, on: bool) -> Outcome:
        """Unlike `perform`, it leaves a lasting fault that is already so."""
        action = self.action(action_id)
        if bool(action.active) != on:
            self.perform(action_id)
        if action.active is None:
            return Outcome(words=f"{action.label}: {'done' if on else 'that does not last'}.")
        (one,) = in_force([replace(action, active=True)])
        ended = "" if on else "Mended: " if one.fault else "Undone: "
        return Outcome(words=f"{ended}{one.words}.", part=one.part)

    def add(self, new: NewTrain) -> Outcome:
        places = {place.id: place for place in self.drivers.places()}
        taken = [train.number for train in self.drivers.trains()]
        if new.place not in places:
            hint = suggestion(new.place, places)
            raise ActionRefusedError(f"there is no place '{new.place}'; {hint}")
        if new.number in taken:
            raise ActionRefusedError(f"a train already has the number {new.number}")
        if len(taken) >= MOST_TRAINS:
            raise ActionRefusedError(f"the desk takes {MOST_TRAINS} trains at most")
        place, number = places[new.place], new.number or self.free_number()
        length_m = new.length_m or _suitable_length_m(self.site)
        self.drivers.add(place.id, number, length_m, self._speed_mps(new.speed_kmh))
        where = place.label[0].lower() + place.label[1:]
        words = f"runs in {where}." if place.arriving else f"stands {where}. {_APPEARS}"
        return Outcome(words=f"Train {number} {words}", part=place.part, train=number)

    def free_number(self) -> str:
        taken = {train.number for train in self.drivers.trains()}
        return next(number for number in self._numbers if number not in taken)

    def drive(self, serial: int, order: DriverOrder) -> Outcome:
        if not (train := next((t for t in self.drivers.trains() if t.id == serial), None)):
            raise ActionRefusedError("that train is not on the line")
        return Outcome(words=f"Train {train.number} {self._carry_out(train, order)}")

    def _carry_out(self, train: TrainView, order: DriverOrder) -> str:
        drivers = self.drivers
        match order.verb:
            case "stop":
                drivers.hold(train.id, True)
                return "brakes to a stand."
            case "go":
                drivers.hold(train.id, False)
                return "goes on, as the signals allow."
            case "speed":
                drivers.set_speed(train.id, self._speed_mps(order.speed_kmh))
                return f"runs at up to {order.speed_kmh:g} km/h."
            case "reverse":
                if not train.stands_because:
                    raise ActionRefusedError(f"train {train.number} is moving; stop it first")
                drivers.reverse(train.id)
                drivers.hold(train.id, False)
                return "goes back the way that it came."
            case "pass":
                if not train.signal:
                    raise ActionRefusedError(f"no signal is ahead of train {train.number}")
                drivers.authorise(train.id, train.signal)
                drivers.hold(train.id, False)
                return f"passes {train.signal} at stop, at caution."
            case "remove":
                drivers.remove(train.id)
                return f"is taken off the line. {_VANISHES}"
            case _:
                assert_never(order.verb)

    def _speed_mps(self, speed_kmh: float | None) -> float:
        most_kmh = round(self.drivers.line_speed_mps * KMH, 1) * MOST_OVERSPEED
        if speed_kmh and speed_kmh > most_kmh:
            raise ActionRefusedError(f"a train runs at {most_kmh:g} km/h at most on this site")
        return speed_kmh / KMH if speed_kmh else self.drivers.line_speed_mps


def _suitable_length_m(site: Site) -> float:
    berths_m = [site.sections[route.sections[-1]].length_m for route in site.routes.values()]
    short_m = sorted(berths_m)[len(berths_m) // 4 :][:1]
    limits_m = [TRAIN_LENGTH_M, *(_BERTH_SHARE * length_m for length_m in short_m)]
    length_m = min(limits_m + ([site.line.longest_train_m] if site.line else []))
    return round(length_m) or round(length_m, 1) or 0.1
