"""The days that are stored, and when each takes over as the running day. No clock."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate, pairwise
from zoneinfo import ZoneInfo

from specs.formats.timetables.plan import DAY_S, Plan

OVERLAP_S = 6 * 3600
"""How far a day looks beyond its own ends, for its neighbours' trains."""
_FURTHEST_DAYS = 3


@dataclass(frozen=True)
class Listed:
    day: date
    timezone: str
    edition: int
    """The version as which it was imported."""
    version: int
    first_s: int
    last_s: int
    """Every train that it has had since then lies between these two."""
    alone: bool
    """It was imported by itself, and not in a range."""

    @cached_property
    def start_utc_s(self) -> float:
        return Plan(self.day, self.timezone, {}, {}).moment(0).timestamp()

    @property
    def horizon_s(self) -> int:
        return max(self.last_s, DAY_S) + OVERLAP_S


class Calendar:
    def __init__(self, listed: Iterable[Listed], patience_s: float = 0) -> None:
        self.days = {one.day: one for one in sorted(listed, key=lambda one: one.day)}
        self._listed = list(self.days.values())
        changes = (_takes_over(*pair, patience_s) for pair in pairwise(self._listed))
        self._changes_utc_s = list(accumulate(changes, max))

    def running(self, now_utc_s: float) -> date | None:
        """Between stored days it is the next to come, and after them all the one imported last."""
        if not self._listed:
            return None
        if now_utc_s > self._listed[-1].start_utc_s + self._listed[-1].horizon_s:
            return self.imported_last().day
        return self._listed[bisect_right(self._changes_utc_s, now_utc_s)].day

    def imported_last(self) -> Listed:
        return max(self._listed, key=lambda one: one.edition)

    def neighbours(self, day: date) -> list[date]:
        """Those whose trains may meet that day's."""
        own, found = self.days[day], []
        for ordinal in range(
            day.toordinal() - _FURTHEST_DAYS, day.toordinal() + _FURTHEST_DAYS + 1
        ):
            other = 0 < ordinal <= date.max.toordinal() and self.days.get(date.fromordinal(ordinal))
            if other and other is not own:
                shift_s = other.start_utc_s - own.start_utc_s
                ends_s = max(other.last_s, DAY_S) + shift_s
                found += [other.day] * (ends_s >= -OVERLAP_S and shift_s <= own.horizon_s)
        return found

    def lacking(self, day: date | None) -> str:
        """What to tell somebody who asks for a day that is not stored."""
        if not self._listed:
            return "there is no plan yet; start with `fumikiri plan import`"
        first, last = self._listed[0].day, self._listed[-1].day
        held = (
            f"the only day is {first}" if first == last else f"the days are from {first} to {last}"
        )
        return f"there is no plan for {day}; {held}"


def _takes_over(before: Listed, day: Listed, patience_s: float) -> float:
    """From its midnight, once the day before has ended or its own first train is due."""
    midnight = datetime.combine(day.day, time(), ZoneInfo(day.timezone)).timestamp()
    ended = before.start_utc_s + before.last_s + patience_s
    due = max(midnight, min(ended, day.start_utc_s + day.first_s))
    follows = day.day - before.day == timedelta(days=1)
    return due if follows else min(due, before.start_utc_s + before.horizon_s)
