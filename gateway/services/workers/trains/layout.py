"""A line's blocks, and which lead to which.

A heading is 1 towards the higher posts, and -1 towards the lower. A name that ends in `_x` holds a
post times a heading, so that it rises as the train runs and one formula serves both directions.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise, permutations

from specs.checks.line import beside
from specs.site.line import Line, area_of
from specs.site.mqtt import Mqtt

HEADINGS = (1, -1)
# From a train entering one of a box's sections until its services know.
OWN_DELAY_S = 1.0


@dataclass(eq=False, slots=True)
class Span:
    name: str
    low_m: float
    high_m: float

    def entry_x(self, heading: int) -> float:
        return self.low_m if heading > 0 else -self.high_m

    def exit_x(self, heading: int) -> float:
        return self.high_m if heading > 0 else -self.low_m

    def meets(self, low_m: float, high_m: float) -> bool:
        return self.low_m < high_m and low_m < self.high_m


@dataclass(eq=False, slots=True)
class Block(Span):
    track: str
    detected: bool
    """It reads clear or occupied. Of the others, only entries are reported."""
    window: bool


class Layout:
    def __init__(self, line: Line, boxes: Mqtt | None = None) -> None:
        self.line, detected_areas = line, boxes.boxes if boxes else {}
        self.detection_delay_s = OWN_DELAY_S + (boxes.delay_s if boxes and boxes.boxes else 0)
        self.stations = {
            key: Span(one.name or key, one.from_m, one.to_m)
            for key, one in sorted(line.stations.items(), key=lambda pair: pair[1].from_m)
        }
        self._in_order = list(self.stations.values())
        self.on_track = {
            key: [
                Block(name, a, b, key, area_of(name) in ("", *detected_areas), name in one.windows)
                for (name, a), (_, b) in pairwise([*one.blocks.items(), ("", one.to_m)])
            ]
            for key, one in line.tracks.items()
        }
        self.blocks = {block.name: block for some in self.on_track.values() for block in some}
        self.ways_in: dict[Block, dict[tuple[Block, int], float]] = defaultdict(dict)
        """For each block from which a train can come, and its heading: where it enters."""
        self.open_ends: list[tuple[Block, int]] = []
        """Where trains come onto the line unseen, each with their heading."""
        self._joins = [(one.at_m, *one.between) for one in line.crossovers]
        for key in line.tracks:
            self._lay(key)
        for post_m, *tracks in self._joins:
            for one, other in permutations(tracks):
                self._join(post_m, one, other)
        self.ways_out: dict[tuple[Block, int], list[Block]] = defaultdict(list)
        """For each block and heading, the blocks that a train can enter next."""
        for block, ways in self.ways_in.items():
            for way in ways:
                self.ways_out[way].append(block)
        ends = (post_m for one in line.tracks.values() for post_m in (one.from_m, one.to_m))
        edges = (post_m for one in self.stations.values() for post_m in (one.low_m, one.high_m))
        self.landmarks_m = sorted({*ends, *edges, *(post_m for post_m, _, _ in self._joins)})
        """Beyond each of these posts, other trains matter to a party."""

    def stations_around(self, span: Span) -> tuple[list[Span], list[Span], list[Span]]:
        """Up to two below it, those that it meets, and up to two above. The nearer comes last."""
        stations = self._in_order
        first = bisect_right(stations, span.low_m, key=lambda one: one.high_m)
        last = bisect_left(stations, span.high_m, key=lambda one: one.low_m)
        return (
            stations[max(0, first - 2) : first],
            stations[first:last],
            stations[last : last + 2][::-1],
        )

    def leads(self, block: Block, tracks: Collection[str], low_m: float, high_m: float) -> bool:
        """Whether a train there might come onto those tracks, on its way to those posts."""
        low_m, high_m = min(low_m, block.low_m), max(high_m, block.high_m)
        joins = [{a, b} for post_m, a, b in self._joins if low_m <= post_m <= high_m]
        reached = {block.track}
        while more := set().union(*(pair for pair in joins if pair & reached)) - reached:
            reached |= more
        return not reached.isdisjoint(tracks)

    def _lay(self, key: str) -> None:
        blocks, tracks = self.on_track[key], self.line.tracks
        for low, high in pairwise(blocks):
            self.ways_in[high][low, 1], self.ways_in[low][high, -1] = high.low_m, -high.low_m
        for heading, block, end in ((1, blocks[0], "start"), (-1, blocks[-1], "end")):
            post_m = heading * block.entry_x(heading)
            beyond_m = post_m - heading * 0.001
            joined = [
                k for k in beside(self.line, key) if tracks[k].from_m < beyond_m < tracks[k].to_m
            ]
            if joined and tracks[key].junction != end:
                self._joins += [(post_m, key, other) for other in joined]
            else:
                self.open_ends.append((block, heading))

    def _join(self, post_m: float, one: str, other: str) -> None:
        for heading in HEADINGS:
            x = heading * post_m
            left = [b for b in self.on_track[one] if b.entry_x(heading) < x <= b.exit_x(heading)]
            come = [b for b in self.on_track[other] if b.entry_x(heading) <= x < b.exit_x(heading)]
            for block, entered in zip(left, come, strict=False):
                ways = self.ways_in[entered]
                ways[block, heading] = max(x, ways.get((block, heading), x))
