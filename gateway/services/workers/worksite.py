"""Where a party works, and what each train means to it there. It decides nothing."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from gateway.services.workers.trains.earliest import Earliest
from gateway.services.workers.trains.held import HeldTrains, NotBefore
from gateway.services.workers.trains.layout import HEADINGS, Block, Layout, Span
from gateway.services.workers.trains.traffic import Movement
from gateway.services.workers.trains.usual_runs import Described
from specs.site.workers import Workers

PAGE_LAG_S = 2.0
"""A page asks once a second, and the answer has to get to it."""
# A platform's block may be this much longer than its station.
_AT_STATION_M = 150

Milestone = tuple[Literal["left", "near", "reached"], str]


@dataclass(frozen=True, slots=True)
class Outlook:
    heading: int = 0
    gone: bool = True
    same_station: bool = False
    announced: bool = False
    triggered: bool = False
    arrives_s: float | None = None
    """By its run curve."""
    could_alarm_s: float = math.inf
    """By the earliest that it could arrive."""
    held_at: str = ""
    """The signal at stop that puts that off."""
    beyond_m: float = math.inf
    """How far its rear is past the party."""


class Worksite(Span):
    def __init__(
        self,
        layout: Layout,
        earliest: Earliest,
        held: HeldTrains,
        rules: Workers,
        span: Span,
        tracks: Collection[str],
    ) -> None:
        super().__init__(span.name, span.low_m, span.high_m)
        self._layout, self._earliest, self._rules, self._tracks = layout, earliest, rules, tracks
        self._held = held
        self._leads: dict[Block, bool] = {}
        before, self._within, after = layout.stations_around(self)
        self._behind = {1: before, -1: after}
        by_feed = any(not block.detected for block in layout.blocks.values())
        self._delay_s = max(layout.detection_delay_s, rules.feed_delay_s * by_feed)
        warning_s = rules.alarm_before_s + PAGE_LAG_S + self._delay_s
        self._trigger_x = {h: earliest.back_x(h, self.entry_x(h), warning_s) for h in HEADINGS}
        self._advance_x = {
            h: back[0].exit_x(h) if len(back) == 2 else -math.inf
            for h, back in self._behind.items()
        }
        low_x, high_x = (min(self._trigger_x[h], self._advance_x[h]) for h in HEADINGS)
        self.reach = Span("", low_x, -high_x)
        """A train outside these posts means nothing to the party."""
        ahead_s = warning_s + rules.advance_fix_s
        self._near_x = {h: earliest.back_x(h, self.entry_x(h), ahead_s) for h in HEADINGS}
        low_x, high_x = (self._near_x[h] for h in HEADINGS)
        self.lookout = Span("", min(low_x, self.reach.low_m), max(-high_x, self.reach.high_m))
        """A train within these posts may call for a fix."""
        self.covered = not any(
            self._trigger_x[h] < end.entry_x(h) < self.exit_x(h) and self._comes(end)
            for end, h in layout.open_ends
        )

    @cached_property
    def room_m(self) -> float:
        """How far the party can walk either way, and still be warned of the same trains."""
        posts = self._layout.landmarks_m
        below, above = bisect_left(posts, self.low_m), bisect_right(posts, self.high_m)
        if not below or above == len(posts):
            return 0
        room_m = min(self.low_m - posts[below - 1], posts[above] - self.high_m)
        while room_m > 1 and not self.widened(room_m).covered:
            room_m /= 2
        return room_m

    def widened(self, by_m: float) -> "Worksite":
        wider = Span("", self.low_m - by_m, self.high_m + by_m)
        return Worksite(self._layout, self._earliest, self._held, self._rules, wider, self._tracks)

    def trigger_blocks(self, track: str) -> list[str]:
        """The nearest entry each way that leaves the full warning."""
        return [
            block.name
            for h in HEADINGS
            for block in self._layout.on_track[track]
            if block.entry_x(h) <= self._trigger_x[h] < block.exit_x(h)
        ]

    def strip_m(self) -> tuple[float, float]:
        """Two stations each way, or the trigger if that is further."""
        low_x, high_x = (
            min(self._trigger_x[h], back[0].entry_x(h) if len(back) == 2 else -math.inf)
            for h, back in self._behind.items()
        )
        low_m, high_m = self._layout.line.extent_m
        return max(low_m, low_x), min(high_m, -high_x)

    def outlook(self, train: Movement, known: Described, now_s: float) -> Outlook:
        head, longest_m = train.head, self._layout.line.longest_train_m
        same_station = any(s.meets(b.low_m, b.high_m) for s in self._within for b in train.blocks)
        if heading := self._heading(train, now_s):
            entry, front_x = train.entry, head.exit_x(heading)
            rear_x = min(block.entry_x(heading) for block in train.blocks)
            if head.entry_x(heading) - longest_m < train.unseen_to_x:
                rear_x = min(rear_x, head.entry_x(heading) - longest_m)
        else:
            heading = 1 if head.low_m < self.high_m else -1
            entry, rear_x = None, -math.inf
            front_x = max(block.exit_x(heading) for block in train.blocks)
            front_x += 0 if head.detected else longest_m  # It may set off tail first.
        if not any(map(self._comes, train.blocks)):
            return Outlook(heading, True, same_station)
        if (beyond_m := rear_x - self.exit_x(heading)) >= 0:
            return Outlook(heading, True, same_station, beyond_m=beyond_m)
        announced, to_x = front_x > self._advance_x[heading], self.entry_x(heading)
        triggered = front_x > self._trigger_x[heading]
        soonest_s = arrives_s = now_s
        if triggered:
            delayed = self._held.not_before(train, heading, to_x)
        else:  # This only paces the fixes, so for a train that is far off it may be rough.
            away_s = self._earliest.time_s(heading, front_x, to_x)
            delayed = NotBefore(now_s - self._delay_s + away_s)
            if front_x < self._near_x[heading]:
                entry = None
        if entry:
            entry_x, entered_s = entry
            soonest_s = entered_s + self._earliest.time_s(heading, entry_x, to_x, train.run_up_m)
            curve = known.curves.get(heading)
            if curve and curve.posts_m[0] <= entry_x and to_x <= curve.posts_m[-1]:
                arrives_s = entered_s + curve.between_s(entry_x, to_x)
            else:
                arrives_s = soonest_s
        soonest = max(NotBefore(min(soonest_s, arrives_s)), delayed)
        return Outlook(
            heading,
            False,
            same_station,
            announced,
            triggered,
            max(arrives_s, soonest.at_s),
            soonest.at_s - self._rules.alarm_before_s - PAGE_LAG_S,
            soonest.held_at,
        )

    def milestone(self, train: Movement, heading: int) -> Milestone | None:
        """The last that it has passed on its way here."""
        head = train.head
        for station in reversed(self._behind[heading]):
            if head.entry_x(heading) >= station.exit_x(heading):
                return "left", station.name
            if station.meets(head.low_m, head.high_m):
                beyond_m = max(station.low_m - head.low_m, head.high_m - station.high_m)
                return "reached" if beyond_m <= _AT_STATION_M else "near", station.name
        return None

    def _heading(self, train: Movement, now_s: float) -> int:
        if (waited_s := now_s - train.told_s - self._rules.turns_after_s) > 0 and train.heading:
            heading, head = train.heading, train.head
            if waited_s > self._earliest.time_s(
                heading, head.entry_x(heading), head.exit_x(heading)
            ):
                return 0
        return train.heading

    def _comes(self, block: Block) -> bool:
        if block not in self._leads:
            self._leads[block] = self._layout.leads(block, self._tracks, self.low_m, self.high_m)
        return self._leads[block]
