"""The journal as spans of time. Within one, no entry is missing and the clock runs evenly."""

import sqlite3
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Record, first, holds
from gateway.control.journal.stalls import STALLED, stall_length_s

# UTC and the steady clock are slewed together, so they part only when UTC is set, or when the
# host is suspended and the steady clock stops.
CLOCK_STEP_S = 1.0

Ending = Literal["stopped", "killed", "gap", "clock", "stalled", "open"]


class Stall(NamedTuple):
    """By the steady clock."""

    since_s: float
    until_s: float


@dataclass
class Span:
    first: Record
    last: Record
    until_s: float
    """Nothing changed between its last entry and this time."""
    stalls: list[Stall]
    """Those of its whole run, oldest first, since the clock may be set during one."""
    ending: Ending = "open"

    @property
    def since_s(self) -> float:
        return self.first.stamp.utc_s

    def watched(self) -> Iterator[tuple[float, float, Ending]]:
        """The parts of it that its stalls leave: since, until, and how each ended."""
        since_s, to_utc_s = self.since_s, offset_s(self.last)
        for stall in self.stalls:
            began_s, ended_s = stall.since_s + to_utc_s, stall.until_s + to_utc_s
            if since_s < ended_s and began_s < self.until_s:
                if since_s < began_s:
                    yield since_s, began_s, "stalled"
                since_s = min(ended_s, self.until_s)
        yield since_s, self.until_s, self.ending

    def entry_at(self, store: sqlite3.Connection, utc_s: float) -> Record:
        """The last one before that time, or else the first."""

        def is_later(number: int) -> bool:
            found = first(store, "id >= ?", number)
            return found is None or found.stamp.utc_s >= utc_s

        later = self.first.id + bisect_left(
            range(self.first.id, self.last.id + 1), True, key=is_later
        )
        return (
            first(store, "id < ?", max(later, self.first.id + 1), newest_first=True) or self.first
        )


class Spans:
    """For one thread. The first reading goes through the journal, and later ones what is new."""

    def __init__(self) -> None:
        self._spans: list[Span] = []

    def read(self, store: sqlite3.Connection) -> list[Span]:
        """In the order in which they were written."""
        oldest, newest = first(store), first(store, newest_first=True)
        if not (oldest and newest):
            return []
        if not (self._spans and holds(store, self._spans[-1].last)):
            self._spans = [_begun(oldest, [])]
        spans = self._spans = [span for span in self._spans if span.last.id >= oldest.id]
        spans[0].first = oldest
        while after := _next_mark(store, span := spans[-1]):
            if length_s := stall_length_s(after.entry):
                span.stalls.append(Stall(after.stamp.clock_s - length_s, after.stamp.clock_s))
            if not _is_break(span.last, after):
                _extend(span, after)
                continue
            _extend(span, first(store, "id < ?", after.id, newest_first=True) or span.last)
            span.ending = _ending(span.last, after)
            # A step forwards may be a suspension, at any time between the two entries.
            if span.ending == "clock" and offset_s(after) < offset_s(span.last):
                span.until_s = max(span.until_s, after.stamp.utc_s)
            spans.append(_begun(after, [] if after.entry.kind is Kind.START else span.stalls))
        _extend(span, newest)
        span.ending = "stopped" if newest.entry.kind is Kind.STOP else "open"
        return spans


def offset_s(record: Record) -> float:
    """From the steady clock to UTC."""
    return record.stamp.utc_s - record.stamp.clock_s


def _begun(record: Record, stalls: list[Stall]) -> Span:
    return Span(record, record, record.stamp.utc_s, stalls)


def _extend(span: Span, last: Record) -> None:
    span.last, span.until_s = last, last.stamp.utc_s


def _next_mark(store: sqlite3.Connection, span: Span) -> Record | None:
    """A break or a stall, so that one pass through the journal finds both."""
    return first(
        store,
        "id > ? AND (kind = 'start' OR kind = 'gap' OR value = ? OR abs(utc_s - clock_s - ?) > ?)",
        *(span.last.id, STALLED, offset_s(span.last), CLOCK_STEP_S),
    )


def _is_break(last: Record, after: Record) -> bool:
    stepped = abs(offset_s(after) - offset_s(last)) > CLOCK_STEP_S
    return stepped or after.entry.kind in (Kind.START, Kind.GAP)


def _ending(last: Record, after: Record) -> Ending:
    if last.entry.kind is Kind.STOP:
        return "stopped"
    if after.entry.kind is Kind.START:
        return "killed"
    return "gap" if after.entry.kind is Kind.GAP else "clock"
