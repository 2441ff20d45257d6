"""How long signals at stop keep a train from coming. No I/O and no clock."""

import math
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from gateway.services.workers.trains.earliest import Earliest
from gateway.services.workers.trains.feeds import Feeds
from gateway.services.workers.trains.layout import OWN_DELAY_S, Block, Layout
from gateway.services.workers.trains.signals import Hold, Signals
from gateway.services.workers.trains.traffic import Movement, Traffic
from specs.site.workers import RedSignals


class NotBefore(NamedTuple):
    at_s: float = -math.inf
    held_at: str = ""
    """The signal that is the reason, for as long as it stays at stop."""


class HeldTrains:
    def __init__(
        self,
        layout: Layout,
        earliest: Earliest,
        traffic: Traffic,
        feeds: Feeds,
        signals: Signals,
        reds: RedSignals,
    ) -> None:
        self._layout, self._earliest, self._traffic = layout, earliest, traffic
        self._feeds, self._signals, self._reds = feeds, signals, reds

    def not_before(self, train: Movement, heading: int, to_x: float) -> NotBefore:
        """The soonest that it can reach that post, running that way."""
        if train.missing or not (self._signals and self._reds.count):
            return NotBefore()
        front = max(train.blocks, key=lambda block: block.exit_x(heading))
        onward = train.heading == heading
        # On a describer's block, a train that sets off tail first is not seen to leave in time.
        if not (onward or front.detected):
            return NotBefore()
        found = self._behind_reds(front, heading, to_x, self._seen_s(front, heading))
        if onward and train.came_from:
            return max(found, self._let_go(train, train.came_from, to_x))
        return found

    def _seen_s(self, front: Block, heading: int) -> float:
        """Until when it is certain not to have left that block."""
        ahead = self._layout.ways_out[front, heading]
        if not ahead or not all(map(self._traffic.shows_entry, ahead)):
            return -math.inf
        return min(map(self._feeds.complete_until_s, (front, *ahead)))

    def _behind_reds(self, front: Block, heading: int, to_x: float, seen_s: float) -> NotBefore:
        """By the way on which it is held least, however the points lie."""
        order, done = count(), set()
        waiting = [(NotBefore(), next(order), front)]
        while waiting:
            so_far, _, block = heappop(waiting)
            ways = self._layout.ways_out[block, heading]
            if block.exit_x(heading) > to_x or not ways:
                return so_far
            done.add(block)
            for ahead in (ahead for ahead in ways if ahead not in done):
                hold, here = self._signals.between(block, ahead), NotBefore()
                if hold and hold.from_s <= seen_s:
                    here = self._after(hold, heading, block.exit_x(heading), to_x)
                heappush(waiting, (max(so_far, here), next(order), ahead))
        return NotBefore()

    def _let_go(self, train: Movement, rear: Block, to_x: float) -> NotBefore:
        """One that has passed a signal at stop gets nothing from it."""
        hold = self._signals.between(rear, train.head)
        if not hold or hold.lasts or train.told_s <= hold.until_s + OWN_DELAY_S:
            return NotBefore()
        return self._after(hold, train.heading, rear.exit_x(train.heading), to_x)

    def _after(self, hold: Hold, heading: int, signal_x: float, to_x: float) -> NotBefore:
        """As if the signal had cleared the moment after it was last seen at stop."""
        stop_x, braking_mps2 = signal_x + self._reds.overrun_m, self._reds.braking_mps2
        least_s = self._earliest.released_s(heading, stop_x, braking_mps2, to_x)
        return NotBefore(hold.until_s + least_s, hold.name if hold.lasts else "")
