"""Every train on the line, from block occupancy and block entries. No I/O and no clock.

Where the evidence can be read two ways, a train loses its heading, and so counts as coming at
every party. None is dropped unless it is seen to leave, or an operator says that it has.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import count

from gateway.base.errors import RefusedError, UnknownError
from gateway.services.workers.trains.earliest import Earliest
from gateway.services.workers.trains.layout import Block, Layout
from specs.site.line import area_of

MOST_TRAINS = 5000
# A describer that has missed a step or two finds its train again within this distance.
_SAME_TRAIN_M = 10_000


@dataclass(eq=False, slots=True)
class Movement:
    id: int
    number: str
    blocks: list[Block]
    """The detected ones that it occupies, and last, whichever holds its head."""
    told_s: float
    """When we heard of its last entry."""
    heading: int = 0
    """0 if it is not known."""
    entry: tuple[float, float] | None = None
    """Where its head entered its block, and the earliest time at which it can have."""
    came_from: Block | None = None
    """The block that its head was in before."""
    run_up_m: float = math.inf
    unseen_to_x: float = -math.inf
    """Up to here it ran on blocks that cannot tell when its tail has left them."""
    missing: bool = False
    """Nothing shows it any more, and nothing showed it leaving."""

    @property
    def head(self) -> Block:
        return self.blocks[-1]

    def lose_heading(self) -> None:
        self.heading, self.entry, self.came_from, self.run_up_m = 0, None, None, math.inf


class Traffic:
    def __init__(self, layout: Layout, earliest: Earliest, routed: Collection[str] = ()) -> None:
        self.trains: dict[int, Movement] = {}
        self.unknown = [block for block in layout.blocks.values() if block.detected]
        """The detected blocks that read neither clear nor occupied."""
        self._layout, self._earliest, self._routed = layout, earliest, routed
        self._reads = dict.fromkeys(self.unknown, "unknown")
        self._ids = count(1)

    def follow(self, reads: Mapping[str, str], numbers: Mapping[str, str], now_s: float) -> None:
        """`reads` gives blocks as clear or occupied; one that is left out is unknown."""
        before, self._reads = self._reads, {b: reads.get(b.name, "unknown") for b in self._reads}
        if changed := {b: now for b, now in self._reads.items() if now != before[b]}:
            self.unknown = [block for block, now in self._reads.items() if now == "unknown"]
            entered = [block for block, now in changed.items() if now == "occupied"]
            while entered:
                # A train may run over several short blocks between two readings.
                entered.remove(block := max(entered, key=lambda b: bool(self._sources(b))))
                self._occupy(block, numbers.get(block.name, ""), before[block] == "clear", now_s)
            for block in (block for block, now in changed.items() if now == "clear"):
                self._vacate(block, now_s)
        for train in self.trains.values():
            if train.head.detected:
                train.number = numbers.get(train.head.name, train.number)

    def step(
        self, number: str, left: str | None, entered: str | None, at_s: float, now_s: float
    ) -> None:
        """A describer's message, of something that happened no sooner than `at_s`."""
        source, block = (self._layout.blocks.get(name or "") for name in (left, entered))
        if block and not block.detected:
            self._enter(number, source, block, left is not None, at_s, now_s)
        elif source and not source.detected and (train := self._named(number, source)):
            train.missing = True
            if self._may_have_left(train):
                del self.trains[train.id]

    def heads(self, area: str) -> list[tuple[str, str]]:
        """Each numbered train that is seen in that area, with the block of its head."""
        return [
            (train.number, train.head.name)
            for train in self.trains.values()
            if train.number and not train.missing and area_of(train.head.name) == area
        ]

    def shows_entry(self, block: Block) -> bool:
        """A section that does not read clear would hide a train that ran into it."""
        return self._reads.get(block, "clear") == "clear"

    def forget(self, train_id: int) -> Movement:
        if (train := self.trains.get(train_id)) is None:
            raise UnknownError("that train has gone")
        if shown := [b.name for b in train.blocks if self._reads.get(b, "clear") != "clear"]:
            raise RefusedError(f"{shown[0]} does not read clear")
        return self.trains.pop(train_id)

    def _occupy(self, block: Block, number: str, watched: bool, now_s: float) -> None:
        if held := self._in(block):
            held[0].missing = False
            held[0].lose_heading()  # Or it is another train, from either side.
            return
        sources = self._sources(block)
        if number and block.name in self._routed:  # The describer goes by the route that is locked.
            sources = [source for source in sources if source[0].number == number] or sources
        headings = {heading for _, heading, _ in sources}
        if not any(train.heading == heading for train, heading, _ in sources):
            headings |= {heading for end, heading in self._layout.open_ends if end is block}
        trains = {train for train, _, _ in sources}
        alone = len(trains) == len(headings) == 1
        train = trains.pop() if alone else self._add(number, block, now_s)
        if len(headings) == 1 and (watched or alone):
            heading = headings.pop()
            entry_x = max((x for _, _, x in sources), default=block.entry_x(heading))
            entry = (entry_x, now_s - self._layout.detection_delay_s) if watched else None
            self._move(train, block, heading, entry, now_s)

    def _vacate(self, block: Block, now_s: float) -> None:
        for train in self._in(block):
            place = train.blocks.index(block)
            if len(train.blocks) == 1:
                train.missing = True
                ways = self._layout.ways_in[block]
                onward = (other for other, heading in ways if heading != train.heading)
                if self._may_have_left(train) or any(map(self._in, onward)):
                    del self.trains[train.id]
            elif block is train.head:
                train.blocks.pop()
                train.lose_heading()
            else:
                behind, train.blocks = train.blocks[:place], train.blocks[place + 1 :]
                if behind:  # A second train, or part of this one.
                    self._add("", behind[-1], now_s).blocks = behind

    def _enter(
        self, number: str, left: Block | None, block: Block, steps: bool, at_s: float, now_s: float
    ) -> None:
        train = self._named(number, left or block) or self._handed_over(block)
        for other in self._in(block):
            if other is not train and not block.window and (other.missing or not steps):
                del self.trains[other.id]  # A block holds one train.
        train = train or self._add(number, left or block, now_s)
        if train.head is block and train.number != number:
            train.lose_heading()  # It may have been renumbered to go back.
        train.number, train.missing = number, False
        if left and train.head is not left and train.head is not block:
            train.blocks, train.entry = [left], None
        ways = {h: x for (b, h), x in self._layout.ways_in[block].items() if b is train.head}
        if train.head is block and steps and not left and not train.heading:
            ways = {h: block.entry_x(h) for end, h in self._layout.open_ends if end is block}
        if len(ways) == 1:
            ((heading, entry_x),) = ways.items()
            self._move(train, block, heading, (entry_x, at_s) if steps else None, now_s)
        elif train.head is not block:
            train.blocks, train.told_s = [block], now_s
            train.lose_heading()

    def _move(
        self,
        train: Movement,
        block: Block,
        heading: int,
        entry: tuple[float, float] | None,
        now_s: float,
    ) -> None:
        run_up_m = math.inf
        if heading == train.heading and entry and train.entry and entry[0] > train.entry[0]:
            length_m = entry[0] - train.entry[0]
            by_time_m = self._earliest.run_up_m(length_m, entry[1] - train.told_s)
            run_up_m = min(by_time_m, train.run_up_m + length_m)
        if heading != train.heading:
            train.unseen_to_x = -math.inf
        if not (train.head.detected and block.detected):
            train.unseen_to_x = block.exit_x(heading)
        if block.detected and not train.head.detected:
            train.unseen_to_x = block.entry_x(heading)
        kept = (
            b for b in train.blocks if b is not block and self._reads.get(b, "clear") != "clear"
        )
        train.came_from = train.head if entry else None
        train.blocks = [*sorted(kept, key=lambda b: b.entry_x(heading)), block]
        train.heading, train.entry, train.run_up_m = heading, entry, run_up_m
        train.told_s, train.missing = now_s, False

    def _add(self, number: str, block: Block, now_s: float) -> Movement:
        if len(self.trains) >= MOST_TRAINS and not block.detected:
            raise RefusedError(f"the line takes {MOST_TRAINS} trains at most")
        train = Movement(next(self._ids), number, [block], now_s)
        self.trains[train.id] = train
        return train

    def _in(self, block: Block) -> list[Movement]:
        return [train for train in self.trains.values() if block in train.blocks]

    def _sources(self, block: Block) -> list[tuple[Movement, int, float]]:
        ways = self._layout.ways_in[block].items()
        return [(train, heading, x) for (other, heading), x in ways for train in self._in(other)]

    def _named(self, number: str, block: Block) -> Movement | None:
        there = self._in(block)
        near = (t for t in self.trains.values() if abs(t.head.low_m - block.low_m) < _SAME_TRAIN_M)
        found = [train for train in (*there, *near) if train.number == number]
        found += [train for train in there if train.missing or not train.number]
        return found[0] if found else None

    def _handed_over(self, block: Block) -> Movement | None:
        """One that is running off our own sections, under another number or none."""
        found = [t for t, h, _ in self._sources(block) if t.head.detected and t.heading == h]
        return found[0] if len(found) == 1 else None

    def _may_have_left(self, train: Movement) -> bool:
        return any(end is train.head and train.heading != h for end, h in self._layout.open_ends)
