"""Where a party works, and what each train means to it there. It decides nothing."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from gateway.services.workers.trains.earliest import Earliest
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
    alarm_at_s: float | None = None
    """By the earliest that it could arrive. Only once it has triggered."""


class Worksite(Span):
    def __init__(
        self,
        layout: Layout,
        earliest: Earliest,
        rules: Workers,
        span: Span,
        tracks: Collection[str],
    ) -> None:
        super().__init__(span.name, span.low_m, span.high_m)
        self._layout, self._earliest, self._rules, self._tracks = layout, earliest, rules, tracks
        self._leads: dict[Block, bool] = {}
        stations = list(layout.stations.values())
        self._within = [one for one in stations if one.meets(self.low_m, self.high_m)]
        self._behind = {
            h: [one for one in stations[::h] if one.exit_x(h) <= self.entry_x(h)][-2:]
            for h in HEADINGS
        }
        by_feed = any(not block.detected for block in layout.blocks.values())
        delay_s = max(layout.detection_delay_s, rules.feed_delay_s * by_feed)
        warning_s = rules.alarm_before_s + PAGE_LAG_S + delay_s
        self._trigger_x = {h: earliest.back_x(h, self.entry_x(h), warning_s) for h in HEADINGS}
        self._advance_x = {
            h: back[0].exit_x(h) if len(back) == 2 else -math.inf
            for h, back in self._behind.items()
        }
        low_x, high_x = (min(self._trigger_x[h], self._advance_x[h]) for h in HEADINGS)
        self.reach = Span("", low_x, -high_x)
        """A train outside these posts means nothing to the party."""
        self.covered = not any(
            self._trigger_x[h] < end.entry_x(h) < self.exit_x(h) and self._comes(end)
            for end, h in layout.open_ends
        )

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
        if rear_x >= self.exit_x(heading) or not any(map(self._comes, train.blocks)):
            return Outlook(heading, True, same_station)
        announced = front_x > self._advance_x[heading]
        if front_x <= self._trigger_x[heading]:
            return Outlook(heading, False, same_station, announced)
        soonest_s = arrives_s = now_s
        if entry:
            (entry_x, entered_s), to_x = entry, self.entry_x(heading)
            soonest_s = entered_s + self._earliest.time_s(heading, entry_x, to_x, train.run_up_m)
            curve = known.curves.get(heading)
            if curve and curve.posts_m[0] <= entry_x and to_x <= curve.posts_m[-1]:
                arrives_s = entered_s + curve.between_s(entry_x, to_x)
            else:
                arrives_s = soonest_s
        alarm_at_s = min(soonest_s, arrives_s) - self._rules.alarm_before_s - PAGE_LAG_S
        return Outlook(heading, False, same_station, announced, True, arrives_s, alarm_at_s)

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
