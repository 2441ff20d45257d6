"""Whether each describer area can be relied on, and how far up to date. No I/O and no clock."""

import math

from gateway.services.workers.trains.layout import Block, Layout, Span
from specs.site.line import area_of
from specs.site.workers import Workers


class Feeds:
    def __init__(self, layout: Layout, rules: Workers) -> None:
        self._rules, self._detection_delay_s = rules, layout.detection_delay_s
        self._read_s: dict[str, float] = {}
        self._areas: dict[str, Span] = {}
        for block in (block for block in layout.blocks.values() if not block.detected):
            so_far = self._areas.get(area := area_of(block.name), block)
            ends = min(so_far.low_m, block.low_m), max(so_far.high_m, block.high_m)
            self._areas[area] = Span(area, *ends)
        self._good_s = dict.fromkeys(self._areas, (math.inf, -math.inf))
        """From when, and until when."""

    def heard(self, area: str, age_s: float, now_s: float) -> None:
        """After a gap it is not relied on until any train that is moving has shown itself."""
        if area in self._areas:
            from_s, until_s = self._good_s[area]
            if now_s > until_s or age_s > self._rules.feed_delay_s:
                from_s = now_s + self._rules.alarm_before_s
            self._good_s[area] = from_s, now_s + self._rules.feed_timeout_s

    def read(self, area: str, now_s: float) -> None:
        """The sections of one box, or with no area, our own."""
        self._read_s[area] = now_s

    def complete_until_s(self, block: Block) -> float:
        """Every entry into it before this time has been heard of."""
        area = area_of(block.name)
        if block.detected:
            return self._read_s.get(area, -math.inf) - self._detection_delay_s
        from_s, until_s = self._good_s[area]
        heard_s = until_s - self._rules.feed_timeout_s
        return heard_s - self._rules.feed_delay_s if from_s <= heard_s else -math.inf

    def lost(self, now_s: float) -> list[Span]:
        return [
            self._areas[a] for a, good in self._good_s.items() if not good[0] <= now_s <= good[1]
        ]
