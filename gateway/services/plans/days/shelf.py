"""The days that are in use, read from the store as they are wanted. One thread uses it."""

from collections import OrderedDict
from collections.abc import Iterator
from datetime import date

from gateway.base.errors import UnknownError
from gateway.services.plans.days.calendar import Calendar
from gateway.services.plans.days.guests import invite
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.store import Plans
from specs.site.plans import Planning

MOST_OPEN = 12
"""Besides those that have a lock in force."""


class Shelf:
    def __init__(self, store: Plans, rules: Planning) -> None:
        self.store, self._rules = store, rules
        self.calendar, self.newest = Calendar(()), 0
        self._open = OrderedDict[date, Day]()
        """The one that was used last comes last."""
        self._invited: dict[date, object] = {}
        """What each day's neighbours were like when it last took its guests."""

    def __iter__(self) -> Iterator[Day]:
        return iter(list(self._open.values()))

    def catch_up(self, now_utc_s: float) -> None:
        """Takes in imports and the passing of time. Call it before each piece of work."""
        self.list_days()
        for day in self:
            if (change := day.tick(now_utc_s)).drafts:
                self.store.keep(day, change)
        for day in [one for one in self if not any(one.live_locks())][:-MOST_OPEN]:
            del self._open[day.date]

    def list_days(self) -> None:
        if (newest := self.store.newest()) == self.newest:
            return
        self.calendar = Calendar(self.store.listed(), self._rules.patience_s)
        versions = {one.day: one.version for one in self.calendar.days.values()}
        for stale in [one for one in self if one.version != versions.get(one.date)]:
            del self._open[stale.date]
        for locked in self.store.locked_days():  # A lock ages, whoever is looking.
            self._opened(locked)
        self.newest = newest

    def running(self, now_utc_s: float) -> date:
        if (when := self.calendar.running(now_utc_s)) is None:
            raise UnknownError(self.calendar.lacking(None))
        return when

    def day(self, when: date) -> Day:
        """With its guests as they now are."""
        if when not in self.calendar.days:
            raise UnknownError(self.calendar.lacking(when))
        neighbours = [self._opened(other) for other in self.calendar.neighbours(when)]
        day, horizon_s = self._opened(when), self.calendar.days[when].horizon_s
        as_of = horizon_s, [(one.version, one.timetable.heard) for one in neighbours]
        if self._invited.get(when) != as_of:
            invite(day.timetable, (one.timetable for one in neighbours), horizon_s)
            self._invited[when] = as_of
        return day

    def _opened(self, when: date) -> Day:
        if when not in self._open:
            self._open[when] = self.store.day(self._rules, when)
            self._invited.clear()
        self._open.move_to_end(when)
        return self._open[when]
