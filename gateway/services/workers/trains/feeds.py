"""Whether each describer area can be relied on. No I/O and no clock."""

import math

from gateway.services.workers.trains.layout import Layout, Span
from specs.site.line import area_of
from specs.site.workers import Workers


class Feeds:
    def __init__(self, layout: Layout, rules: Workers) -> None:
        self._rules = rules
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

    def lost(self, now_s: float) -> list[Span]:
        return [
            self._areas[a] for a, good in self._good_s.items() if not good[0] <= now_s <= good[1]
        ]
