"""What is known of a train by its number, and how it usually runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from gateway.services.workers.needs import Journey
from gateway.services.workers.trains.layout import HEADINGS, Layout
from specs.physics.run_curve import Curve, run_curve
from specs.site.line import Quickest, TrainType

_CURVES_KEPT = 128
_SERVICE_BRAKING_MPS2 = 1.0


@dataclass(frozen=True)
class Described:
    kind: str = ""
    destination: str = ""
    delay_s: int | None = None
    stops: tuple[tuple[str, int], ...] = ()
    """Stations, with the dwell at each."""
    curves: Mapping[int, Curve] = field(default_factory=dict)
    """By heading."""


class UsualRuns:
    """Working a curve out takes a while, so this is not for the event loop."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.curves = lru_cache(_CURVES_KEPT)(self._work_out)

    def described(self, journey: Journey | None) -> Described:
        if journey is None:
            return Described(curves=self.curves("", ()))
        kind, stops = journey.kind, journey.stops
        return Described(
            kind, journey.destination, journey.delay_s, stops, self.curves(kind, stops)
        )

    def _work_out(self, kind: str, stops: tuple[tuple[str, int], ...]) -> dict[int, Curve]:
        line, stations = self._layout.line, self._layout.stations
        spec = line.types.get(kind, TrainType())
        train = spec.stock or Quickest(line, braking_mps2=_SERVICE_BRAKING_MPS2)
        dwells = {
            (stations[key].low_m + stations[key].high_m) / 2: dwell_s
            for key, dwell_s in stops
            if key in stations
        }
        curves = dict(spec.curves)
        for heading in set(HEADINGS) - curves.keys():
            along = {heading * post_m: dwell_s for post_m, dwell_s in dwells.items()}
            curves[heading] = run_curve(train, line.legs(heading), along, starts=False, ends=False)
        return curves
