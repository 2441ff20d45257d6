"""The workers' line: kilometre posts for a layout's sections, and its tracks side by side."""

from collections import Counter, defaultdict
from itertools import accumulate
from typing import Literal

from specs.site.layout.entries import Kind
from specs.site.line import Crossover, Line, LineStation, LineTrack
from specs.site.station import Station
from specs.track.derived.paths import UnderivableError
from specs.track.graph import FRONT, REAR, Graph, Piece, Port, Run
from specs.track.headings import Headings

Span = tuple[float, float]
"""The posts of a piece's rear and its front."""
_End = Literal["start", "end"]
_ENDS: tuple[_End, ...] = ("start", "end")


def line_along(graph: Graph, line: Line, stations: dict[str, Station]) -> Line:
    """With whatever `line` leaves out. Raises UnderivableError."""
    speeds = (step.speed_mps for p in graph.pieces for ways in p.ways.values() for step in ways)
    given: dict[str, object] = {"speed_mps": line.speed_mps or max(speeds)}
    if not line.geometry:
        first = next(iter(graph.layout.tracks.values()))
        course = dict.fromkeys(entry.position[::-1] for entry in first if entry.position)
        if len(course) < 2 or not next(e for e in first if e.kind is not Kind.STATION).position:
            text = "give its `geometry`, or a `position` at both ends of the layout's first track"
            raise UnderivableError(("line",), text)
        given["geometry"] = tuple(course)
    if not line.tracks:
        posts = _Posts(graph)
        given["tracks"] = tracks = posts.tracks()
        crossovers = posts.crossovers(tracks)
        # A party on one line of a pair is offered the other as well.
        for one, other in (crossover.between for crossover in crossovers):
            adjacent = tuple(dict.fromkeys((*tracks[other].adjacent, one)))
            tracks[other] = tracks[other].model_copy(update={"adjacent": adjacent})
        given["crossovers"] = (*line.crossovers, *crossovers)
        given["stations"] = line.stations or posts.stations(stations)
    return line.model_copy(update=given)


def _cannot(why: str) -> UnderivableError:
    return UnderivableError(("line",), f"{why}; write its `tracks` yourself")


class _Posts:
    def __init__(self, graph: Graph) -> None:
        self._graph, self._headings = graph, Headings(graph)
        self._spans: dict[Piece, Span] = {}
        if len(self._headings.firsts) > 1:
            raise _cannot("the layout's tracks are not all joined, so their posts are unknown")
        for run in self._headings.of:
            self._lay(run)
        # A section is a block of one track only: that of its points, if it has any.
        self._owner: dict[str | None, Run] = {}
        for piece in sorted(self._spans, key=lambda piece: piece.kind is Kind.PLAIN):
            self._owner.setdefault(piece.section, self._headings.run_of[piece])
        self._names: dict[Run, str] = {}
        runs_in = Counter[str]()
        for run in graph.runs:
            earlier = runs_in[run.track]
            runs_in[run.track] += 1
            self._names[run] = f"{run.track[:60]}-{earlier + 1}" if earlier else run.track

    def tracks(self) -> dict[str, LineTrack]:
        found = {}
        blocks = {run: some for run in self._graph.runs if (some := self._blocks(run))}
        extents = {
            run: (min(some.values())[0], max(some.values())[1]) for run, some in blocks.items()
        }
        for run, some in blocks.items():
            hosts = [host for host in self._hosts(run) if host in blocks and host is not run]
            junctions: list[_End] = []
            ends = (run.pieces[0], run.pieces[-1])[:: self._headings.of[run]]
            for key, post_m, end in zip(_ENDS, extents[run], ends, strict=True):
                passing = [
                    one for one, (low_m, high_m) in extents.items() if low_m < post_m < high_m
                ]
                hosts += passing if set(passing).isdisjoint(hosts) else ()
                junctions += [key] if passing and end.kind is Kind.OPEN_END else ()
            if len(junctions) > 1:
                raise _cannot(f"both ends of track {run.track} are open beside another")
            found[self._names[run]] = LineTrack.model_construct(
                blocks={name: some[name][0] for name in sorted(some, key=some.__getitem__)},
                to_m=extents[run][1],
                adjacent=tuple(dict.fromkeys(self._names[host] for host in hosts)),
                junction=junctions[0] if junctions else None,
            )
        return found

    def crossovers(self, tracks: dict[str, LineTrack]) -> list[Crossover]:
        """Wherever a train can get from one track to another without a block between."""
        found = {}
        for run in (run for run in self._graph.runs if self._names[run] in tracks):
            for piece in (piece for piece in run.pieces if len(piece.links) > 2):
                for other in self._blockless_ways(piece, tracks):
                    pair = self._names[run], self._names[self._headings.run_of[other]]
                    at_m = (sum(self._spans[piece]) + sum(self._spans[other])) / 4
                    if pair[0] < pair[1]:
                        for name in pair:  # Long points may put the middle beyond a track's end.
                            at_m = min(max(at_m, tracks[name].from_m), tracks[name].to_m)
                        found[at_m, pair] = Crossover.model_construct(at_m=at_m, between=pair)
        return list(found.values())

    def stations(self, stations: dict[str, Station]) -> dict[str, LineStation]:
        """Each from its first signal to its last."""
        posts = defaultdict(list)
        for piece in self._graph.signals.values():
            posts[piece.station or next(iter(stations), "")].append(self._spans[piece][0])
        return {
            key: LineStation.model_construct(from_m=min(at), to_m=max(at), name=stations[key].name)
            for key, at in posts.items()
            if key in stations and min(at) < max(at)
        }

    def _lay(self, run: Run) -> None:
        """A loop that is longer or shorter than the track beside it is scaled to fit."""
        heading, pieces = self._headings.of[run], run.pieces
        if any(
            self._headings.turns_round(piece, port) for piece, port, *_ in self._headings.joins(run)
        ):
            raise _cannot("a train can turn round on this layout, so it has no kilometre posts")
        along = list(accumulate((piece.entry.length_m for piece in pieces), initial=0.0))
        start_m, end_m = (
            self._post(pieces[0].links.get(REAR)),
            self._post(pieces[-1].links.get(FRONT)),
        )
        scale: float = heading
        if start_m is not None and end_m is not None and along[-1]:
            scale = (end_m - start_m) / along[-1]
        elif start_m is None:
            crossed = (
                post_m - heading * along[n + (piece.side(port) > 0)]
                for n, piece in enumerate(pieces)
                for port, far in piece.links.items()
                if (post_m := self._post(far)) is not None
            )
            start_m = next(crossed, self._graph.layout.starts_at_m)
        if scale * heading <= 0 or pieces[0].links.get(REAR) == (pieces[-1], FRONT):
            raise _cannot(f"track {run.track} runs in a circle, or the lengths do not fit")
        for n, piece in enumerate(pieces):
            self._spans[piece] = start_m + scale * along[n], start_m + scale * along[n + 1]

    def _post(self, port: Port | None) -> float | None:
        if port is None or port[0] not in self._spans:
            return None
        return self._spans[port[0]][port[0].side(port[1]) > 0]

    def _blocks(self, run: Run) -> dict[str, Span]:
        spans = defaultdict[str, list[float]](list)
        for piece in run.pieces:
            if piece.entry.length_m and piece.section is None:
                raise _cannot(f"track {run.track} is partly undetected")
            if piece.section and self._owner[piece.section] is run:
                spans[piece.section] += self._spans[piece]
        return {name: (min(at), max(at)) for name, at in spans.items() if min(at) < max(at)}

    def _hosts(self, run: Run) -> list[Run]:
        ends = run.pieces[0].links.get(REAR), run.pieces[-1].links.get(FRONT)
        return [self._headings.run_of[port[0]] for port in ends if port]

    def _blockless_ways(self, piece: Piece, tracks: dict[str, LineTrack]) -> list[Piece]:
        """The junctions on other tracks that its branches lead to."""
        found, seen = [], {piece}
        waiting = [far for port, far in piece.links.items() if port not in (REAR, FRONT)]
        for other, port in waiting:
            if other not in seen and self._names[self._headings.run_of[other]] not in tracks:
                seen.add(other)
                waiting += other.links.values()
            elif other not in seen and port not in (REAR, FRONT):
                found.append(other)
        return found
