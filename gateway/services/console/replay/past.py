"""Finds a moment in the journal, and says what is known of it. Unknown is never clear."""

import math
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from gateway.base.errors import UnknownError
from gateway.base.http.journal_entry import JournalEntry
from gateway.base.status.health import health_of
from gateway.control.journal.entries import Entry, Kind
from gateway.control.journal.latest import Latest
from gateway.control.journal.places import Places
from gateway.control.journal.reader import Record, first, holds, opened, select
from gateway.control.journal.standing import DESCRIBER, STARTED
from gateway.control.socket.protocol import Status
from gateway.services.console.picture import picture_of
from gateway.services.console.replay.recalled import Recalled
from gateway.services.console.replay.spans import CLOCK_STEP_S, Span, Spans, offset_s
from gateway.services.console.replay.views import (
    DOUBTS,
    Doubt,
    Mark,
    Moment,
    Notice,
    Outline,
    SpanView,
    time_of,
)
from specs.site_file import site_hash
from statemachines.notation.network import Network
from statemachines.wiring import network_for
from statemachines.wiring.station.locks import Locks

# A checkpoint comes with the first step after 2,000 entries, so only notes can get this far.
MOST_SINCE_CHECKPOINT = 100_000
MOST_ALARMS = 200
MOST_SPANS = 2_000
AROUND = 12
MOST_OF_AN_EVENT = 60
_LOOK_AHEAD = 10_000
# The journal's times are shown to the millisecond, cut short.
_SHOWN_S = 0.001
# A step comes a little after its timer has run out. Later than this, it was for something else.
_LATEST_STEP_S = 0.25
_BETWEEN: dict[str, Doubt] = {
    "stopped": "stopped",
    "killed": "killed",
    "gap": "gap",
    "clock": "skipped",
}
_HIDE_THE_PANEL: set[Doubt] = {"other-site", "tripped", "stalled"}
_TOO_OLD = "its last reading is too old"
_IS_CHANGE = """(kind NOT IN ('action', 'saved', 'checkpoint')
    OR who = 'describer' OR value IN ('acknowledge', 'stalled'))"""


@dataclass(frozen=True)
class _Spot:
    utc_s: float
    last: Record | None
    """The last entry by then."""
    unknown: Doubt | None = None
    """Why the journal does not cover that time."""


class Past:
    """For one thread. Each method takes control's status from before the journal was opened."""

    def __init__(self, locks: Locks, folder: Path) -> None:
        self._locks, self._folder = locks, folder
        self._spans, self._alarms = Spans(), Latest(Kind.ALARM, MOST_ALARMS, "raised")
        self._places = Places(locks.site)
        self._recalled: Recalled | None = None

    @cached_property
    def _network(self) -> Network:
        return network_for(self._locks.site)

    @cached_property
    def _hash(self) -> str:
        return site_hash(self._locks.site)

    def outline(self, now: Status | None) -> Outline:
        with self._reading(now) as (store, spans):
            parts = [part for span in spans[-MOST_SPANS:] for part in span.watched()]
            return Outline(
                spans=[
                    SpanView(since=time_of(since_s), until=time_of(until_s), ending=ending)
                    for since_s, until_s, ending in parts[-MOST_SPANS:]
                ],
                alarms=[JournalEntry.of(one, self._places) for one in self._alarms.read(store)],
            )

    def at_entry(self, now: Status | None, number: int) -> Moment:
        with self._reading(now) as (store, spans):
            if not (record := first(store, "id = ?", number)):
                raise UnknownError(f"the journal has no entry {number}; it may have been trimmed")
            return self._moment(store, spans, _Spot(record.stamp.utc_s, _whole(store, record)))

    def at_times(self, now: Status | None, times_s: list[float], near: int | None) -> list[Moment]:
        """Infinity is the end. Of a time that occurs twice, it takes the one nearer that entry."""
        with self._reading(now) as (store, spans):
            end_s = spans[-1].until_s if spans else 0
            spots = (_find(store, spans, end_s if math.isinf(s) else s, near) for s in times_s)
            return [self._moment(store, spans, spot) for spot in spots]

    @contextmanager
    def _reading(self, now: Status | None) -> Iterator[tuple[sqlite3.Connection, list[Span]]]:
        with opened(self._folder) as store:
            store.execute("BEGIN")  # Or entries could be pruned between two queries.
            spans = self._spans.read(store)
            if now and spans and _is_up_to_date(latest := spans[-1], now):
                latest.until_s = max(latest.until_s, now.last_step_s + offset_s(latest.last))
            yield store, spans

    def _moment(self, store: sqlite3.Connection, spans: list[Span], spot: _Spot) -> Moment:
        found = spot.unknown or (self._recall(store, spot.last) if spot.last else "before")
        status, berths, doubts = None, {}, []
        if isinstance(found, Recalled):
            clock_s = spot.utc_s - offset_s(found.last)
            status = found.status(clock_s, _late_timers(store, found, clock_s))
            berths, doubts = found.standing.berths or {}, list(self._doubts(store, found, status))
            if not status.trip and (frozen := _frozen(store, spans, found.last, clock_s)):
                doubts = [frozen, *(d for d in doubts if frozen != "stalled" or d == "other-site")]
        else:
            doubts.append(found)
        known = status is not None and _HIDE_THE_PANEL.isdisjoint(doubts)
        if status and not known:  # An alarm says what it is about, whatever the site was.
            status = replace(status, last_step_s=-math.inf)
        if "skipped" not in doubts and _clock_was_set(spans, spot.utc_s):
            doubts.append("clock")
        picture = picture_of(self._locks, status, berths)
        picture.time = time_of(spot.utc_s)
        if not known and "tripped" not in doubts:
            picture.control = "unreachable"
        number = spot.last.id if spot.last else 0
        alarms = [alarm.key for alarm in status.alarms] if status else []
        return Moment(
            time=picture.time,
            entry=number,
            known=known,
            alarms_known=status is not None and "stalled" not in doubts,
            notices=[Notice(code=doubt, text=DOUBTS[doubt]) for doubt in doubts],
            picture=picture,
            names={key: self._places.names_of(Entry(Kind.ALARM, key)) for key in alarms},
            entries=[JournalEntry.of(one, self._places) for one in _around(store, number)],
            previous=_mark(_previous(store, spot)),
            next=_mark(first(store, f"id > ? AND {_IS_CHANGE}", number)),
            end=time_of(spans[-1].until_s) if spans else None,
        )

    def _doubts(
        self, store: sqlite3.Connection, recalled: Recalled, status: Status
    ) -> Iterator[Doubt]:
        if recalled.base.entry.value != self._hash:
            yield "other-site"
        elif status.trip:
            yield "tripped"
        else:
            if not recalled.same_tables:
                yield "other-tables"
            if recalled.standing.berths is None:
                yield "no-trains"
            elif _describer_restarts(store, recalled.last.id):
                yield "old-trains"

    def _recall(self, store: sqlite3.Connection, last: Record) -> Recalled | Doubt:
        floor = last.id - MOST_SINCE_CHECKPOINT
        marks = "id <= ? AND id > ? AND kind IN ('start', 'checkpoint', 'gap', 'stop')"
        if not (base := first(store, marks, last.id, floor, newest_first=True)):
            return "unreadable" if first(store, "id <= ?", floor) else "trimmed"
        if base.entry.kind in (Kind.GAP, Kind.STOP):
            return "gap" if base.entry.kind is Kind.GAP else "stopped"
        kept = self._recalled
        if not (kept and kept.base == base and kept.last.id <= last.id and holds(store, kept.last)):
            try:
                kept = Recalled(self._network, base)
            except (ValueError, LookupError, TypeError, AttributeError):
                return "unreadable"
            if kept.lacks_alarms:
                _add_alarms(store, kept)
        kept.take(select(store, "id > ? AND id <= ?", kept.last.id, last.id))
        self._recalled = kept
        return kept


def _is_up_to_date(span: Span, now: Status) -> bool:
    """Control is running, and all that it has done is in the journal."""
    running = span.ending == "open" and health_of(now).status == "ok"
    failing = any(alarm.name == "journal-failed" for alarm in now.alarms)
    skipped = time.time() - time.monotonic() - offset_s(span.last) > CLOCK_STEP_S
    return running and not (failing or skipped) and span.last.stamp.event >= now.event


def _find(store: sqlite3.Connection, spans: list[Span], utc_s: float, near: int | None) -> _Spot:
    def distance(span: Span) -> tuple[int, int]:
        away = 0 if near is None else max(span.first.id - near, near - span.last.id, 0)
        return away, -span.first.id

    by_s = utc_s + _SHOWN_S
    begun = [span for span in spans if span.since_s < by_s]
    if covering := [span for span in begun if utc_s <= span.until_s + _SHOWN_S]:
        return _Spot(utc_s, _whole(store, min(covering, key=distance).entry_at(store, by_s)))
    if not begun:
        return _Spot(utc_s, None, "before")
    span = max(begun, key=lambda span: span.until_s)
    return _Spot(utc_s, span.last, _BETWEEN.get(span.ending, "after"))


def _whole(store: sqlite3.Connection, record: Record) -> Record:
    """The last entry of its event: no panel ever showed half of one."""
    stamp = record.stamp
    other = "id > ? AND (event != ? OR clock_s != ?)"
    after = first(store, other, record.id, stamp.event, stamp.clock_s)
    return first(store, "id < ?", after.id if after else math.inf, newest_first=True) or record


def _previous(store: sqlite3.Connection, spot: _Spot) -> Record | None:
    """From between two changes it is the earlier, and from a change the one before."""
    if not (last := spot.last):
        return None
    if spot.utc_s > last.stamp.utc_s + _SHOWN_S:
        return first(store, f"id <= ? AND {_IS_CHANGE}", last.id, newest_first=True)
    earlier = f"id < ? AND (event != ? OR clock_s != ?) AND {_IS_CHANGE}"
    return first(store, earlier, last.id, last.stamp.event, last.stamp.clock_s, newest_first=True)


def _mark(record: Record | None) -> Mark | None:
    return Mark(entry=record.id, time=time_of(record.stamp.utc_s)) if record else None


def _around(store: sqlite3.Connection, number: int) -> list[Record]:
    """Of a long event it gives more, so that its cause is among them."""
    shown = "kind != 'checkpoint'"
    before = select(store, f"id <= ? AND {shown}", number, newest_first=True, most=MOST_OF_AN_EVENT)
    before[AROUND:] = [one for one in before[AROUND:] if one.stamp == before[0].stamp]
    return [*before[::-1], *select(store, f"id > ? AND {shown}", number, most=AROUND)]


def _frozen(
    store: sqlite3.Connection, spans: list[Span], last: Record, clock_s: float
) -> Doubt | None:
    """An older release recorded no stalls. There, the only sign of one is the step after it."""
    stalls = next(span for span in reversed(spans) if span.first.id <= last.id).stalls
    if any(one.since_s + _SHOWN_S < clock_s <= one.until_s + _SHOWN_S for one in stalls):
        return "stalled"
    if clock_s <= last.stamp.clock_s + _SHOWN_S:
        return None
    steps = "id > ? AND id <= ? AND kind NOT IN ('action', 'alarm')"
    step = first(store, steps, last.id, last.id + _LOOK_AHEAD)
    if not step or (step.entry.kind, step.entry.detail) != (Kind.LINK, _TOO_OLD):
        return None
    explained = any(one.since_s < step.stamp.clock_s <= one.until_s for one in stalls)
    return None if explained else "old-readings"


def _late_timers(store: sqlite3.Connection, recalled: Recalled, clock_s: float) -> list[str]:
    """Those that have run out, but whose step is still to come. The panel showed them as 0 s."""
    number = recalled.last.id
    moves = "id > ? AND id <= ? AND kind = 'transition' AND subject = ? AND clock_s BETWEEN ? AND ?"
    return [
        machine
        for machine, due_s in recalled.just_due(clock_s, _LATEST_STEP_S).items()
        if first(store, moves, number, number + _LOOK_AHEAD, machine, due_s, due_s + _LATEST_STEP_S)
    ]


def _describer_restarts(store: sqlite3.Connection, number: int) -> bool:
    """It cannot record that it has stopped. That shows only when it next lists its berths."""
    its_next = "id > ? AND id <= ? AND (who = ? OR kind = 'start')"
    found = first(store, its_next, number, number + _LOOK_AHEAD, DESCRIBER)
    return found is not None and found.entry.value == STARTED


def _clock_was_set(spans: list[Span], utc_s: float) -> bool:
    """The time lies between the readings before and after a step, or after a restart went back."""
    for span, after in pairwise(spans):
        was_s, became_s = span.last.stamp.utc_s, after.since_s
        stepped = span.ending == "clock" or became_s < was_s
        if stepped and min(was_s, became_s) - _SHOWN_S <= utc_s <= max(was_s, became_s):
            return True
    return False


def _add_alarms(store: sqlite3.Connection, recalled: Recalled) -> None:
    """An older checkpoint lists none, so each alarm's last entries in that run are looked up."""
    number = recalled.base.id
    start = first(store, "id < ? AND kind = 'start'", number, newest_first=True)
    latest = """id IN (SELECT max(id) FROM entries WHERE id > ? AND id < ?
        AND (kind = 'alarm' OR value = 'acknowledge') GROUP BY subject, kind)"""
    for record in select(store, latest, start.id if start else 0, number):
        recalled.standing.take([record.entry], record.stamp.utc_s)
