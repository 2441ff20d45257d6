"""Where the rails lead a simulated train: by the layout, or else as the routes tell."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

from gateway.simulation.trains import STOP_SHORT_M, TRAIN_LENGTH_M
from specs.site import Site
from specs.site.layout.entries import WIRED_SIGNALS, Kind
from specs.site.layout.keys import Layout
from specs.site.station import Lie
from specs.track.graph import Graph, Step

Span = tuple[str | None, float]
"""A section, or track that is out of sight, with its length."""
Lies = Mapping[str, Lie | None]
_ROOM_TO_STAND_M = TRAIN_LENGTH_M + STOP_SHORT_M + 1


@dataclass(frozen=True)
class Way:
    spans: list[Span]
    signal: str | None
    """That at its end. With neither this nor `buffers`, it leads off the line."""
    buffers: str | None
    lies: Mapping[str, Lie]
    end: str | None = None
    """The open end at which it leads off the line, on a site with a layout."""


class ByLayout:
    """It follows the blades, and reads no route."""

    def __init__(self, layout: Layout) -> None:
        self._graph = graph = Graph(layout)
        self.starts: dict[str, list[Span]] = {}
        """The signals at which trains arrive, each with the track before it."""
        for kind in (Kind.OPEN_END, Kind.BUFFER):
            ends = [name for name, end in graph.ends.items() if end.kind is kind]
            ways = [] if self.starts else [self._follow(graph.out_of(name), {}) for name in ends]
            self.starts |= {way.signal: way.spans for way in ways if way and way.signal}
        worked = (n for n, one in graph.signals.items() if one.entry.signal in WIRED_SIGNALS)
        for name in [] if self.starts else list(worked)[:1]:
            berth = graph.past(name).back.onward[0]
            self.starts[name] = [(berth.piece.section, max(berth.length_m, _ROOM_TO_STAND_M))]

    def way_from(self, signal: str, lies: Lies) -> Way | None:
        """None where points lie against a train, or between their two ways."""
        return self._follow(self._graph.past(signal), lies)

    def way_back(
        self, buffers: str, came: list[Span], passed: Mapping[str, Lie], lies: Lies, room_m: float
    ) -> Way | None:
        return self._follow(self._back_from(buffers), lies, room_m)

    def way_behind(
        self, ahead: str, came: list[Span], passed: Mapping[str, Lie], lies: Lies, tail_m: float
    ) -> Way | None:
        """From the signal or end ahead of a train, to the first signal that is behind its tail."""
        return self._follow(self._back_from(ahead), lies, tail_m, {**lies, **passed})

    def way_to(self, signal: str, lies: Lies, length_m: float) -> Way | None:
        """At least that much of the track before it, as the points lie."""
        step, steps = self._back_from(signal), list[Step]()
        while length_m > 0 and step.piece.kind is not Kind.OPEN_END:
            if not (laid := _laid(step, lies)) or len(steps) > 2 * len(self._graph.pieces):
                return None
            steps.insert(0, step := laid[0])
            length_m -= step.length_m
        return Way(_spans(steps), signal, None, _lies(steps))

    def _back_from(self, name: str) -> Step:
        graph = self._graph
        return graph.out_of(name) if name in graph.ends else graph.past(name).back

    def _follow(
        self, step: Step, lies: Lies, least_m: float = 0, near: Lies | None = None
    ) -> Way | None:
        """To the first signal that is at least that far away. Until there, `near` may say how
        the points lie."""
        steps: list[Step] = []
        while step.onward and not (steps and step.stops and least_m <= 0):
            laid = _laid(step, near if near and least_m > 0 else lies)
            if not laid or not laid[0].allowed or len(steps) > 2 * len(self._graph.pieces):
                return None
            steps.append(step := laid[0])
            least_m -= step.length_m
        worked = step.stops and step.piece.entry.signal != "fixed"
        return Way(
            _spans(steps),
            step.piece.name if worked else None,
            None if worked or step.piece.kind is Kind.OPEN_END else step.piece.name,
            _lies(steps),
            step.piece.name if step.piece.kind is Kind.OPEN_END else None,
        )


def _laid(step: Step, lies: Lies) -> list[Step]:
    return [s for s in step.onward if not s.setting or lies.get(s.setting.points) == s.setting.lie]


def _spans(steps: list[Step]) -> list[Span]:
    rails = groupby((s for s in steps if s.piece.section or s.length_m), lambda s: s.piece.section)
    return [(name, max(1, sum(s.length_m for s in some))) for name, some in rails]


def _lies(steps: list[Step]) -> dict[str, Lie]:
    return {s.setting.points: s.setting.lie for s in steps if s.setting}


def _length_m(way: Way) -> float:
    return sum(length_m for _, length_m in way.spans)


class ByRoutes:
    """For a site with no layout."""

    def __init__(self, site: Site) -> None:
        self._site, self._routes = site, site.routes.values()
        self._from = {name: [r for r in self._routes if r.entry == name] for name in site.signals}
        exits = {route.exit: route.sections[-1] for route in self._routes}
        dead_ends = {route.sections[-1] for route in self._routes if route.exit in site.buffers}
        starts = {
            signal: next((r.approach for r in routes if r.approach), ())
            for signal, routes in self._from.items()
            if signal not in exits
            and not any(r.approach and r.approach[0] in dead_ends for r in routes)
        } or {signal: (exits[signal],) for signal in list(site.signals)[:2]}
        self.starts = {signal: self._measured(names) for signal, names in starts.items()}

    def way_from(self, signal: str, lies: Lies) -> Way | None:
        laid = (r for r in self._from[signal] if all(lies[s.points] == s.lie for s in r.points))
        if (route := min(laid, key=lambda route: len(route.sections), default=None)) is None:
            return None
        return Way(
            self._measured(route.sections),
            route.exit if route.exit in self._site.signals else None,
            route.exit if route.exit in self._site.buffers else None,
            {setting.points: setting.lie for setting in route.points},
        )

    def way_back(
        self, buffers: str, came: list[Span], passed: Mapping[str, Lie], lies: Lies, room_m: float
    ) -> Way | None:
        """`came` is the track that it ran over, latest first, and `passed` how the points lay."""
        starter = next(self._starters(came), None)
        return self._up_to(starter, came, passed, lies, room_m)

    def way_behind(
        self, ahead: str, came: list[Span], passed: Mapping[str, Lie], lies: Lies, tail_m: float
    ) -> Way | None:
        behind = (one for one in self._starters(came) if _length_m(one) > tail_m)
        return self._up_to(next(behind, None), came, passed, lies, tail_m)

    def way_to(self, signal: str, lies: Lies, length_m: float) -> Way | None:
        ways = (self.way_from(name, lies) for name in self._site.signals)
        approach = next((route.approach for route in self._from[signal] if route.approach), ())
        known = [*(way for way in ways if way), Way(self._measured(approach), signal, None, {})]
        return next((w for w in known if w.signal == signal and _length_m(w) >= length_m), None)

    @staticmethod
    def _up_to(
        starter: Way | None, came: list[Span], passed: Mapping[str, Lie], lies: Lies, room_m: float
    ) -> Way | None:
        if starter and _length_m(starter) > room_m:
            return starter
        lying = all(lies[name] == lie for name, lie in passed.items())
        return Way(came, None, None, passed) if lying else None

    def _starters(self, came: list[Span]) -> Iterator[Way]:
        """To each signal that faces a train on its way back."""
        back = [name for name, _ in came if name]
        for n in range(1, len(back)):
            for route in self._routes:
                behind, beyond = route.approach[-1:], route.sections[:2]
                # With no approach, only its further sections tell which way it runs.
                faces = behind == (back[n - 1],) if behind else back[n - 1] not in beyond
                comes_in = route.exit in self._site.buffers and route.sections[-1] == back[0]
                if beyond[0] == back[n] and faces and not comes_in:
                    yield Way(came[:n], route.entry, None, {})

    def _measured(self, sections: tuple[str, ...]) -> list[Span]:
        return [(name, self._site.sections[name].length_m) for name in sections]
