"""Points, signals, and trains that obey them. They know their coils, and nothing of the tables."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from gateway.simulation.actions import ActionRefusedError, Lever
from gateway.simulation.equipment import HEALTHY_SHARE, Button, Energised, Levels
from gateway.simulation.trains import (
    CAUTION_MPS,
    IN_THE_WAY,
    STOP_SHORT_M,
    TRAIN_LENGTH_M,
    Stop,
    Train,
    obstructed,
)
from gateway.simulation.ways import ByLayout, ByRoutes, Span, Way
from specs.files.units import KMH
from specs.site import Site
from specs.site.channels import Input
from specs.site.station import Lie, Points, Route

SPEED_MPS = 50 / KMH
# Where a train waits at a signal that has no section before it.
UNSEEN_M = 200.0
LONGEST_THROW_S = 3.0
# At the buffers, while the driver changes ends.
TURN_ROUND_S = 30.0


@dataclass
class Blades:
    spec: Points
    travel_s: float
    across: float = 0
    """From 0, normal, to 1, reverse."""
    jammed: bool = False
    undetected: bool = False

    @property
    def lie(self) -> Lie | None:
        return "normal" if self.across == 0 else "reverse" if self.across == 1 else None

    def advance(self, step_s: float, energised: Energised) -> None:
        on = [lie for lie, drive in self.spec.drives.items() if energised(drive)]
        way = on.count("reverse") - on.count("normal")
        self.across = min(1, max(0, self.across + way * step_s / self.travel_s * (not self.jammed)))

    def levels(self) -> Levels:
        lie = None if self.undetected else self.lie
        yield from ((self.spec.normal, lie == "normal"), (self.spec.reverse, lie == "reverse"))

    def levers(self, name: str) -> Iterator[Lever]:
        yield Lever.switch(f"jam-points/{name}", "Points", f"Jam {name}", self, "jammed")
        label = f"Lose the detection of {name}"
        yield Lever.switch(f"detection/{name}", "Points", label, self, "undetected")


@dataclass
class Journey:
    train: Train
    path: list[Span]
    """Sections with their lengths, from its tail to the signal ahead."""
    signal: str | None
    """None once it is on its way off the line, or to the buffers."""
    buffers: str | None = None
    """Those at which its path ends."""
    stood_s: float = 0
    came: list[Span] = field(default_factory=list)
    """The latest sections that it has left."""
    lies: dict[str, Lie] = field(default_factory=dict)
    """How the points lay as it passed them."""
    end: str | None = None
    """The open end at which its path ends."""
    authorised: str | None = None
    """The signal that its driver has been told to pass at stop."""
    cautious: bool = False
    """No signal protects it, so it runs slowly and looks out for other trains."""

    def take(self, way: Way) -> None:
        self.lies |= way.lies
        self.signal, self.buffers, self.end = way.signal, way.buffers, way.end

    def turn(self, way: Way) -> None:
        """`way` leads back from the end of its path."""
        self.train.head_m, self.train.speed_mps = self.to_signal_m + self.train.length_m, 0
        self.path, self.stood_s, self.came, self.lies = list(way.spans), 0, [], {}
        self.authorised = None
        self.take(way)

    def spans(self) -> Iterator[tuple[str | None, float, float]]:
        start_m = 0.0
        for name, length_m in self.path:
            yield name, start_m, start_m + length_m
            start_m += length_m

    @property
    def to_signal_m(self) -> float:
        return sum(length_m for _, length_m in self.path) - self.train.head_m

    def still_to_clear(self) -> set[str]:
        tail_m = self.train.head_m - self.train.length_m
        return {name for name, _, end_m in self.spans() if name and end_m > tail_m}

    def occupied(self) -> set[str]:
        return {name for name, *span in self.spans() if name and self.train.covers(*span)}


class Railway:
    def __init__(self, site: Site) -> None:
        self.site = site
        travel_s = min(LONGEST_THROW_S, HEALTHY_SHARE * site.interlocking.points_travel_s)
        self.points = {name: Blades(spec, travel_s) for name, spec in site.points.items()}
        self.journeys: list[Journey] = []
        self.just_left: dict[str, float] = {}
        """Sections that the interlocking is yet to believe clear, each with the time until then."""
        self.lamps_failed: dict[str, bool] = dict.fromkeys(site.signals, False)
        self.routes_from: dict[str, dict[str, Route]] = {name: {} for name in site.signals}
        self._alight = {one: False for s in site.signals.values() for one in s.indicators.values()}
        self._buttons: dict[str, Button] = {}
        self._switches: dict[str, bool] = {}
        self._believed_s = site.interlocking.clear_confirm_s + 1
        self._routes = site.routes
        for name, route in self._routes.items():
            self.routes_from[route.entry][name] = route
        self._ways = ByLayout(site.layout) if site.layout else ByRoutes(site)
        self.top_mps = site.layout.speed_mps if site.layout else SPEED_MPS
        self.starts = {
            signal: tuple(name for name, _ in spans if name)
            for signal, spans in self._ways.starts.items()
        }
        """The signals at which trains arrive, each with the sections before it."""
        self._islands = {s: name for name, c in site.crossings.items() for s in c.road_sections}

    def occupied(self) -> set[str]:
        return {name for journey in self.journeys for name in journey.occupied()}

    def send_train(
        self, signal: str, train: Train | None = None, at_stop: Collection[str] = ()
    ) -> Journey:
        """Not into another train's way, which may lead past its next signal unless `at_stop`."""
        wanted = set(self.starts[signal])
        for journey in self.journeys:
            waits = journey.signal in at_stop and journey.authorised != journey.signal
            onward = () if waits else self.routes_from.get(journey.signal or "", {}).values()
            due = {name for name, _ in journey.path} | {s for r in onward for s in r.sections}
            if journey.signal == signal or wanted & due:
                raise ActionRefusedError(_taken_by(journey))
        path = list(self._ways.starts[signal]) or [(None, UNSEEN_M)]
        train = train or Train(True, TRAIN_LENGTH_M, self.top_mps, 0)
        train.speed_mps = min(train.top_speed_mps, train.safe_speed_mps(sum(m for _, m in path)))
        self.journeys.append(journey := Journey(train, path, signal))
        return journey

    def stand_train(self, signal: str, train: Train) -> None:
        """It appears from nowhere, at rest before that signal."""
        way = self._ways.way_to(signal, self._lies(), train.length_m + STOP_SHORT_M)
        if not (way and way.spans):
            raise ActionRefusedError(f"it does not fit before {signal}, as the points lie")
        journey = Journey(train, list(way.spans), signal, lies=dict(way.lies))
        train.head_m = journey.to_signal_m - _short_of_the_end_m(journey)
        for other in self.journeys:
            if other.signal == signal or other.still_to_clear() & journey.still_to_clear():
                raise ActionRefusedError(_taken_by(other))
        self.journeys.append(journey)

    def reverse(self, journey: Journey) -> None:
        """The driver changes ends, and makes at caution for the first signal that way."""
        ahead = journey.signal or journey.buffers or journey.end or ""
        came = [*journey.came, *journey.path][::-1]
        tail_m = journey.to_signal_m + journey.train.length_m
        way = self._ways.way_behind(ahead, came, journey.lies, self._lies(), tail_m)
        if not (way and way.spans):
            raise ActionRefusedError("the track behind it is one-way, or points lie against it")
        journey.turn(way)
        journey.cautious = True

    def advance(self, step_s: float, energised: Energised, signalling: Collection[str]) -> None:
        for part in self.points.values():
            part.advance(step_s, energised)
        self._alight = {one: energised(one.show) for one in self._alight}
        for button in self._buttons.values():
            button.advance(step_s)
        self.just_left = {n: s - step_s for n, s in self.just_left.items() if s > step_s}
        for journey in self.journeys:
            self.just_left |= dict.fromkeys(journey.occupied(), self._believed_s)
            self._drive(journey, step_s, energised, signalling)
        self.journeys = [j for j in self.journeys if j.signal or j.to_signal_m > -j.train.length_m]

    def levels(self) -> Levels:
        for blades in self.points.values():
            yield from blades.levels()
        for name, signal in self.site.signals.items():
            yield signal.lamp, not self.lamps_failed[name]
            yield signal.cancel, self._pressed(f"cancel/{name}")
        yield from ((indicator.lamp, alight) for indicator, alight in self._alight.items())
        for name, station in self.site.stations.items():
            yield station.key, self._switches.get(f"key/{name}", False)
        yield from ((source, self._pressed(key)) for key, _, source in _sealed_buttons(self.site))
        for name, route in self._routes.items():
            yield route.button, self._pressed(f"route/{name}")
            yield route.lever, self._switches.get(f"lever/{name}", False)

    def levers(self) -> Iterator[Lever]:
        for signal in self.starts:
            send = partial(self.send_train, signal)
            yield Lever(f"train/{signal}", "Trains", f"Send a train to {signal}", send)
        for name, blades in self.points.items():
            yield from blades.levers(name)
        for name, spec in self.site.signals.items():
            if spec.lamp:
                yield _toggle(
                    f"signal-lamp/{name}", "Signals", f"Put out {name}", self.lamps_failed, name
                )
            if spec.cancel:
                yield self._button(f"cancel/{name}", f"Cancel at {name}")
        for name in (name for name, station in self.site.stations.items() if station.key):
            yield _toggle(
                key := f"key/{name}", "Panels", f"Local key at {name}", self._switches, key
            )
        yield from (self._button(key, label) for key, label, _ in _sealed_buttons(self.site))
        for name, route in self._routes.items():
            if route.button:
                yield self._button(f"route/{name}", f"Press {name}")
            if route.lever:
                yield _toggle(
                    key := f"lever/{name}", "Panels", f"Lever {name}", self._switches, key
                )

    def _drive(
        self, journey: Journey, step_s: float, energised: Energised, signalling: Collection[str]
    ) -> None:
        train, signal = journey.train, journey.signal
        stops = self._stops(journey, energised, signalling)
        train.advance(step_s, stops, CAUTION_MPS if journey.cautious else math.inf)
        if signal and journey.to_signal_m < 0:
            if way := self._way_from(signal):
                journey.path += way.spans
                journey.cautious, journey.authorised = journey.authorised == signal, None
                journey.take(way)
            else:  # It has run into points that lead nowhere.
                train.head_m, train.speed_mps = train.head_m + journey.to_signal_m, 0
                train.stops_for = _against(signal)
        while len(journey.path) > 1 and train.head_m - train.length_m > journey.path[0][1]:
            journey.came.append(left := journey.path.pop(0))
            train.head_m -= left[1]
            del journey.came[: -len(self.site.sections) - 1]
        if journey.buffers:
            self._at_the_buffers(journey, step_s, energised)

    def _stops(
        self, journey: Journey, energised: Energised, signalling: Collection[str]
    ) -> Iterator[Stop]:
        signal, head_m = journey.signal, journey.train.head_m
        told = signal is not None and journey.authorised == signal
        shows = self.restriction(signal, energised) if signal and not told else None
        onward = self._way_from(signal) if signal and (signalling or not shows) else None
        others = self.occupied() - journey.occupied() if told or journey.cautious else set()
        path = journey.path + (onward.spans if onward else [])
        for name, start_m, _ in replace(journey, path=path).spans():
            if start_m >= head_m and (crossing := self._islands.get(name or "", "")) in signalling:
                yield start_m - head_m, obstructed(crossing)
            if start_m >= head_m and name in others:
                yield start_m - head_m, IN_THE_WAY
        at_the_end_m = journey.to_signal_m + STOP_SHORT_M - _short_of_the_end_m(journey)
        if journey.buffers:
            yield at_the_end_m, f"the line ends at {journey.buffers}"
        elif shows:
            yield at_the_end_m, shows
        elif signal and told and not onward:
            yield at_the_end_m, _against(signal)
        elif onward and (onward.signal or onward.buffers):
            yield journey.to_signal_m + sum(m for _, m in onward.spans), ""

    def restriction(self, signal: str, energised: Energised) -> str | None:
        """Why a driver may not pass it."""
        if self.lamps_failed[signal]:
            return f"signal {signal} is dark"
        proceed = self.site.signals[signal].proceed
        return None if energised(proceed) else f"signal {signal} shows stop"

    def _at_the_buffers(self, journey: Journey, step_s: float, energised: Energised) -> None:
        """It stands, and then waits for the starter. With none, it leaves the way that it came."""
        train = journey.train
        if journey.to_signal_m < 0:
            train.head_m, train.speed_mps = train.head_m + journey.to_signal_m, 0
        if journey.to_signal_m <= STOP_SHORT_M + 1:
            journey.stood_s += step_s
        if journey.stood_s < TURN_ROUND_S or train.held:
            return
        came = [*journey.came, *journey.path][::-1]
        room_m = train.length_m + STOP_SHORT_M + 1
        way = self._ways.way_back(journey.buffers or "", came, journey.lies, self._lies(), room_m)
        # With points on its way to the starter, nothing but the driver's eyes protects it.
        if not way or ((way.lies or not way.signal) and not self._is_free(way, journey, energised)):
            return
        journey.turn(way)

    def _is_free(self, way: Way, journey: Journey, energised: Energised) -> bool:
        """As a handsignaller would judge: no other train is about, or signalled onto it."""
        ways = (
            self._way_from(name) for name, s in self.site.signals.items() if energised(s.proceed)
        )
        taken = {name for one in ways if one for name, _ in one.spans}
        taken |= {n for other in self.journeys if other is not journey for n, _ in other.path}
        return taken.isdisjoint(name for name, _ in way.spans if name)

    def _way_from(self, signal: str) -> Way | None:
        return self._ways.way_from(signal, self._lies())

    def _lies(self) -> dict[str, Lie | None]:
        return {name: blades.lie for name, blades in self.points.items()}

    def _button(self, key: str, label: str) -> Lever:
        return Lever(key, "Panels", label, self._buttons.setdefault(key, Button()).press)

    def _pressed(self, key: str) -> bool:
        return key in self._buttons and self._buttons[key].pressed


def _short_of_the_end_m(journey: Journey) -> float:
    """On a model railway, the last section can be shorter than the usual margin."""
    return min(STOP_SHORT_M, journey.path[-1][1] / 2)


def _taken_by(other: Journey) -> str:
    which = other.train.number or "it"
    return f"another train is on that line, or about to be; wait until {which} has moved on"


def _against(signal: str) -> str:
    return f"points beyond {signal} lie against it"


def _toggle(key: str, group: str, label: str, flags: dict[str, bool], flag: str) -> Lever:
    return Lever(
        key,
        group,
        label,
        lambda: flags.update({flag: not flags.get(flag)}),
        lambda: flags.get(flag, False),
    )


def _sealed_buttons(site: Site) -> Iterator[tuple[str, str, Input]]:
    """Each with its lever's key and label."""
    for key, station in site.stations.items():
        if panel := station.sealed:
            for name, button in panel.buttons.items():
                yield f"sealed/{key}/{name}", f"Press {button.gives}", button.input
            for name, reason in panel.reasons.items():
                yield f"reason/{key}/{name}", f"Give the reason: {reason.text}", reason.input
