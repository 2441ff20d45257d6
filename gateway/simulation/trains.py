"""Trains with length and speed, on lines that have no signals."""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, count, groupby

from specs.files.units import KMH
from specs.site import Site
from specs.site.layout.entries import Kind
from specs.site.layout.keys import Layout
from specs.track.section_runs import runs_of

BRAKING_MPS2 = 1.0
ACCELERATION_MPS2 = 1.0
STOP_SHORT_M = 10.0
TRAIN_LENGTH_M = 60.0
CAUTION_MPS = 15 / KMH
IN_THE_WAY = "other vehicles are in its way"

next_serial = count(1).__next__
Stop = tuple[float, str]
"""How far ahead of a train's head, and what is there."""


@dataclass
class Train:
    """Its head is counted from the end of the line at which it entered."""

    from_a: bool
    length_m: float
    top_speed_mps: float
    speed_mps: float
    head_m: float = 0
    number: str = ""
    held: bool = False
    """Its driver has been told to stop."""
    stops_for: str = ""
    """The nearest thing ahead that it may not pass."""
    serial: int = field(default_factory=next_serial, compare=False)

    def covers(self, start_m: float, end_m: float) -> bool:
        return self.head_m > start_m and self.head_m - self.length_m < end_m

    @staticmethod
    def safe_speed_mps(room_m: float) -> float:
        return math.sqrt(2 * BRAKING_MPS2 * max(0, room_m - STOP_SHORT_M))

    def advance(self, step_s: float, stops: Iterable[Stop], limit_mps: float = math.inf) -> None:
        """It brakes for the nearest stop, and may fail to."""
        room_m, self.stops_for = min(stops, default=(math.inf, ""))
        safe_mps = 0 if self.held else min(limit_mps, self.safe_speed_mps(room_m))
        self.speed_mps = max(
            self.speed_mps - BRAKING_MPS2 * step_s,
            min(self.speed_mps + ACCELERATION_MPS2 * step_s, self.top_speed_mps, safe_mps),
        )
        self.head_m += self.speed_mps * step_s


@dataclass
class Line:
    sections: tuple[str, ...]
    """In running order from end a."""
    lengths_m: tuple[float, ...]
    speed_mps: float
    islands: dict[str, str]
    """The crossing at each island section."""
    trains: list[Train] = field(default_factory=list)
    only_from_a: bool | None = None
    """None where trains run both ways."""

    @property
    def ways_in(self) -> tuple[bool, ...]:
        """For each, whether it is end a."""
        return (True, False) if self.only_from_a is None else (self.only_from_a,)

    @property
    def length_m(self) -> float:
        return sum(self.lengths_m)

    def spans(self, from_a: bool) -> Iterator[tuple[str, float, float]]:
        """Each section with its start and end, as a train from that end meets them."""
        order = 1 if from_a else -1
        lengths = self.lengths_m[::order]
        for name, length_m, end_m in zip(
            self.sections[::order], lengths, accumulate(lengths), strict=True
        ):
            yield name, end_m - length_m, end_m

    def occupied(self) -> set[str]:
        return {
            name
            for train in self.trains
            for name, start_m, end_m in self.spans(train.from_a)
            if train.covers(start_m, end_m)
        }

    def advance(self, step_s: float, signalling: Collection[str]) -> None:
        """`signalling` names the crossings whose special signal is lit."""
        for train in self.trains:
            stops = [
                (start_m, obstructed(self.islands[name]))
                for name, start_m, _ in self.spans(train.from_a)
                if self.islands.get(name) in signalling
            ]
            others = (other for other in self.trains if other is not train)
            stops += [(other.head_m - other.length_m, IN_THE_WAY) for other in others]
            head_m = train.head_m
            train.advance(step_s, ((m - head_m, why) for m, why in stops if m >= head_m))
        self.trains = [t for t in self.trains if t.head_m - t.length_m < self.length_m]


def obstructed(crossing: str) -> str:
    return f"the obstruction signal of {crossing} is lit"


def lines_of(site: Site) -> list[Line]:
    """Those that no route runs over. On these, trains heed only the crossings."""
    if site.layout:
        return list(_plain_tracks(site.layout))
    routed = {name for route in site.routes.values() for name in route.sections}
    tracks = [(name, track) for name, c in site.crossings.items() for track in c.tracks]
    return [
        Line(
            run,
            tuple(site.sections[name].length_m for name in run),
            min(track.speed_mps for _, track in tracks if track.island in run),
            {track.island: name for name, track in tracks if track.island in run},
        )
        for run in runs_of(site)
        if routed.isdisjoint(run)
    ]


def _plain_tracks(layout: Layout) -> Iterator[Line]:
    for entries in layout.tracks.values():
        rails = [entry for entry in entries if entry.kind is Kind.PLAIN]
        plain = all(e.kind in (Kind.PLAIN, Kind.OPEN_END, Kind.STATION) for e in entries)
        lengths_m = {
            name: sum(entry.length_m for entry in some)
            for name, some in groupby(rails, lambda entry: entry.section)
            if name
        }
        if plain and lengths_m:
            yield Line(
                tuple(lengths_m),
                tuple(lengths_m.values()),
                min(entry.speed_mps or layout.speed_mps for entry in rails),
                {
                    entry.section: entry.crossing
                    for entry in rails
                    if entry.section and entry.crossing
                },
                only_from_a=next(
                    (e.only_forward for e in rails if e.only_forward is not None), None
                ),
            )
