"""The conflicts in the plan in force. Only the trains that have changed are looked at again."""

from collections.abc import Iterator
from itertools import pairwise

from gateway.services.plans.drafts.conflicts import Conflict, Finder
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.timetable import Restriction, Timetable, way_of
from specs.formats.timetables.plan import DAY_S, Train

# Route setting waits meanwhile, so a large plan is gone through a part at a time.
RUNS_AT_ONCE = 1500
MOST_KEPT = 20_000


class InForce:
    def __init__(self, day: Day) -> None:
        self._day = day
        self._found: dict[object, Conflict] = {}
        self._trains: dict[str, Train] = {}
        self._as_of: object = None
        self._restrictions: set[Restriction] = set()
        self.unchecked: dict[str, None] = {}
        """The trains that are still to be looked at, the next one last."""

    def conflicts(self, now_s: int) -> dict[object, Conflict]:
        timetable, keys, runs = self._day.timetable, [], 0
        if changed := self._as_of != timetable.revision:
            self._note_changes(now_s)
        while self.unchecked and runs < RUNS_AT_ONCE and (changed or len(self._found) < MOST_KEPT):
            keys.append(self.unchecked.popitem()[0])
            runs += 1 + len(timetable.runs.get(keys[-1], ()))
        if keys:
            self._found |= Finder(timetable, self._day.rules, {}).among(keys)
        self._found = {key: one for key, one in self._found.items() if stands(timetable, one)}
        return self._found

    def _note_changes(self, now_s: int) -> None:
        timetable = self._day.timetable
        old, restrictions = self._trains, set(timetable.all_restrictions())
        new = {
            key: one for key, one in timetable.plan.trains.items() if not timetable.cancelled(key)
        }
        changed = {key for key in old.keys() | new.keys() if old.get(key) is not new.get(key)}
        for span in (s for r in restrictions ^ self._restrictions for s in r.spans):
            changed |= timetable.near(span.stretch, span.from_s, span.until_s)
        self._found = {k: one for k, one in self._found.items() if changed.isdisjoint(one.trains)}
        soonest_last = sorted(
            changed & new.keys(), key=lambda key: (-abs(new[key].calls[0].depart_s - now_s), key)
        )
        waiting = (key for key in self.unchecked if key not in changed)
        self.unchecked = dict.fromkeys((*waiting, *soonest_last))
        self._trains, self._restrictions, self._as_of = new, restrictions, timetable.revision


def stands(timetable: Timetable, conflict: Conflict) -> bool:
    """Until one of its trains is reported beyond the place. The time alone proves nothing."""
    theirs = all(key in timetable.guests for key in conflict.trains)
    if theirs and not 0 <= conflict.until_s <= DAY_S:  # It is another day's affair.
        return False
    return all(
        set(conflict.place) in _places_ahead(timetable, key)
        for key in conflict.trains
        if key in timetable.actuals
    )


def _places_ahead(timetable: Timetable, key: str) -> Iterator[set[str]]:
    way = way_of(timetable.runs[key])
    if (behind := timetable.progress(key, way)) < 2 * len(way) - 1:
        yield from ({station} for station in way[behind // 2 :])
        yield from (set(ends) for ends in pairwise(way[max(behind - 1, 0) // 2 :]))
