"""Where trains come to a level crossing from, and the sections that must warn of them."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby

from specs.site.crossing import Track
from specs.site.layout.entries import Kind
from specs.track.derived.paths import UnderivableError, walks
from specs.track.graph import FRONT, REAR, Graph, Piece, Step

MOST_APPROACH_SECTIONS = 16


@dataclass(frozen=True)
class WayIn:
    """One path by which a train can come to the road."""

    steps: tuple[Step, ...]
    """From the road outwards. The last is the signal, end or loop that the train comes from."""
    road: Piece

    @property
    def origin(self) -> Piece:
        return self.steps[-1].piece

    @property
    def signalled(self) -> bool:
        return self.origin.kind is Kind.SIGNAL

    @property
    def speed_mps(self) -> float:
        rails = (step for step in self.steps if step.length_m)
        return max(step.speed_mps for step in (*rails, self.road.ways[REAR][0]))

    @property
    def sections(self) -> list[tuple[str, float]]:
        """With their lengths, outwards from the island, as far as detection goes."""
        found = []
        rails = (step for step in self.steps if step.piece.section or step.undetected)
        for name, steps in groupby(rails, lambda step: step.piece.section):
            if name is None:
                break
            found.append((name, sum(step.length_m for step in steps)))
        return found[1:] if found and found[0][0] == self.road.section else found

    def seen_m(self, watched: Collection[str]) -> float:
        """How far from the island a train shows in those sections."""
        seen_m = 0.0
        for name, length_m in self.sections:
            if name not in watched:
                break
            seen_m += length_m
        return seen_m

    def needed(self, warning_s: float) -> list[str]:
        """The sections that give that much warning, or all that there are."""
        names, left_m = [], warning_s * self.speed_mps
        for name, length_m in self.sections:
            if left_m > 0:
                names.append(name)
            left_m -= length_m
        return names


@dataclass(frozen=True)
class _Side:
    line: tuple[str, ...]
    """Outwards from the island."""
    outer: str | None
    branches: tuple[str, ...]
    warns_of_all: bool
    signalled: bool
    speed_mps: float


def roads_of(graph: Graph) -> dict[str, list[Piece]]:
    """By crossing, a piece for each track over it."""
    found = defaultdict(list)
    for piece in graph.pieces:
        if piece.entry.crossing:
            found[piece.entry.crossing].append(piece)
    return found


def ways_in(road: Piece, port: int) -> list[WayIn]:
    """From the side of that port. No train comes from a fixed signal, or against one-way track."""
    outwards = road.ways[FRONT if port == REAR else REAR][0]
    found = (WayIn(steps, road) for steps in walks(outwards, backwards=True))
    return [way for way in found if outwards.back.allowed and way.origin.entry.signal != "fixed"]


def track_over(road: Piece, warning_s: float, junctions: Collection[str | None]) -> Track | None:
    """None where the routes alone close the road. `junctions` are the sections that hold one."""
    a, b = (_side(road, port, warning_s, junctions) for port in (REAR, FRONT))
    both_lines = a.line and b.line and set(a.line).isdisjoint(b.line)
    if a.signalled and b.signalled and not (both_lines and a.warns_of_all and b.warns_of_all):
        return None
    if not both_lines:
        raise UnderivableError(
            road.path,
            f"trains come to {road.entry.crossing} with no signal, so its section needs one other "
            "next to it on each side; give the road a short section of its own",
        )
    if not {*a.branches, *b.branches}.isdisjoint((*a.line, road.section, *b.line)):
        raise UnderivableError(
            road.path,
            f"a train that has crossed {road.entry.crossing} can come round to it again too soon "
            "for a warning; put a signal on the loop",
        )
    branches = (*a.branches, *b.branches)
    return Track.model_construct(
        approach_a=a.line[::-1],
        island=road.section or "",
        approach_b=b.line[::-1],
        speed_mps=max(a.speed_mps, b.speed_mps),
        outer_a=a.outer if a.outer not in (*b.line, b.outer, *branches) else None,
        outer_b=b.outer if b.outer not in (*a.line, a.outer, *branches) else None,
        branches_a=a.branches,
        # The stem of a reversing loop leads to both sides, and closes the road from either list.
        branches_b=tuple(name for name in b.branches if name not in a.branches),
    )


def _side(road: Piece, port: int, warning_s: float, junctions: Collection[str | None]) -> _Side:
    ways = ways_in(road, port)
    plain, next_one = _plain_beside(road, port, junctions)
    needed = {name for way in ways for name in way.needed(warning_s)}
    line = [name for name in plain if name in needed][:MOST_APPROACH_SECTIONS]
    warns_of_all = all(way.seen_m(line) >= warning_s * way.speed_mps for way in ways)
    # A side from which no train comes still shows that one has left.
    line = line or plain[:1] or ([next_one] if next_one else [])
    unsignalled = (name for way in ways if not way.signalled for name in way.needed(warning_s))
    branches = tuple(dict.fromkeys(name for name in unsignalled if name not in line))
    return _Side(
        tuple(line),
        next(iter(plain[len(line) :]), None) if ways and not branches else None,
        branches,
        warns_of_all and bool(plain),
        all(way.signalled for way in ways),
        max((way.speed_mps for way in ways), default=road.ways[REAR][0].speed_mps),
    )


def _plain_beside(
    road: Piece, port: int, junctions: Collection[str | None]
) -> tuple[list[str], str | None]:
    """The sections that every train on that side runs through, and the one next to the island."""
    names: list[str] = []
    step, waits = road.ways[FRONT if port == REAR else REAR][0], False
    while len(step.onward) == 1 and not (step := step.onward[0]).undetected:
        name, waits = step.piece.section, waits or step.back.stops
        if step.piece is road or (name == road.section and len(step.piece.ways) > 2):
            break
        if name and name not in (road.section, *names):
            if waits or name in junctions:
                return names, names[0] if names else name
            names.append(name)
    forks_into = next((on.piece.section for on in step.onward), None)
    return names, names[0] if names else forks_into if forks_into != road.section else None
