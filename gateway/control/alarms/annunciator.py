"""Takes each alarm through its `alarm` machine. It does no I/O and reads no clock."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from gateway.control.alarms.consequences import Ties, ties_of
from gateway.control.alarms.floods import Flood
from gateway.control.alarms.kinds import LINK_LOST, Priority, kind_of
from gateway.control.journal.entries import BOX, Entry, Kind
from gateway.control.socket import protocol
from gateway.control.socket.protocol import AlarmStatus, Order
from gateway.control.state.alarm_store import AlarmRecord, StoredAlarms
from safety.gate.standalone import Fleet, Instance, Stored
from safety.gate.standalone.alarm import NAME, STANDALONE
from specs.site import Site
from statemachines.machines.warnings import alarm
from statemachines.notation.guards import Fact

# A site's own alarms are few, but every work party has new ones.
MOST_RETURNED = 200

_ORDERS = {
    protocol.ACKNOWLEDGE: alarm.acknowledge,
    protocol.SHELVE: alarm.shelve,
    protocol.UNSHELVE: alarm.unshelve,
    protocol.REMOVE: alarm.remove,
    protocol.RESTORE: alarm.restore,
}
_PUT_ASIDE = (alarm.SHELVED, alarm.OUT_OF_SERVICE)


class Now(NamedTuple):
    clock_s: float
    """Steady. Every time limit runs on it."""
    utc_s: float


@dataclass
class _Followed:
    record: AlarmRecord
    machine: Instance
    ties: Ties
    blind_until_s: float = -math.inf
    """Infinity while a panel that it is read from is lost."""
    shelved_until_s: float = math.inf

    @property
    def waits(self) -> bool:
        """It can move with no change in its own cause."""
        timed = self.blind_until_s > -math.inf or self.shelved_until_s < math.inf
        return timed or self.record.under is not None


class Annunciator:
    """`known` has the subject and name of each alarm that the site can raise, by key."""

    def __init__(
        self, site: Site, known: Mapping[str, tuple[str, str]], stored: StoredAlarms, now: Now
    ) -> None:
        self._site, self._known, self._fleet = site, known, Fleet(STANDALONE)
        self._followed: dict[str, _Followed] = {}
        self._ended_s: dict[str, float] = {}
        """When the cause of each of the site's alarms last went."""
        self._lost = set(site.panels)
        self._part_of: Mapping[str, Flood] = {}
        self.entries: list[Entry] = []
        """For the journal, until they are taken."""
        self.changed: set[str] = set()
        """The keys of those that have changed, until they are taken."""
        # A clock that has gone back cannot tell how long we were away, so every shelf ends.
        trusted = now.utc_s >= stored.saved_utc_s
        for record in stored.alarms:
            one = self._follow(replace(record, stands=False))
            one.blind_until_s = math.inf
            left_s = (record.until_utc_s or 0) - now.utc_s if trusted else 0
            if record.state == alarm.SHELVED:
                one.shelved_until_s = now.clock_s + min(left_s, protocol.LONGEST_SHELF_S)

    def __len__(self) -> int:
        return len(self._followed)

    def get(self, key: str) -> AlarmRecord | None:
        return one.record if (one := self._followed.get(key)) else None

    def listed(self, now: Now) -> list[AlarmRecord]:
        return [
            replace(one.record, until_utc_s=round(now.utc_s + one.shelved_until_s - now.clock_s, 1))
            if one.record.state == alarm.SHELVED
            else one.record
            for one in self._followed.values()
        ]

    def is_shown(self, key: str) -> bool:
        """As standing, or as put aside by a person."""
        record = self.get(key)
        return record is not None and record.state not in (alarm.RETURNED, alarm.SUPPRESSED)

    def take(
        self,
        changes: Iterable[tuple[AlarmStatus, bool]],
        lost: Iterable[str],
        part_of: Mapping[str, Flood],
        now: Now,
    ) -> None:
        """Causes that came and went, in order; and the panels that cannot be read now."""
        before, self._lost, self._part_of = self._lost, set(lost), part_of
        touched: dict[str, _Followed] = {}
        for cause, stands in changes:
            # Causes of one step count together, but one that came and went must still be seen.
            if cause.key in touched:
                self._advance(touched.pop(cause.key), now)
            fresh = AlarmRecord(cause.subject, cause.name, alarm.NORMAL, "", cause.since_utc_s)
            touched[cause.key] = one = self._followed.get(cause.key) or self._follow(fresh)
            self._take_cause(one, cause, stands, now)
        for key, one in list(self._followed.items()):
            if key in touched or self._lost != before or one.waits:
                self._advance(one, now)
        if len(self._followed) > MOST_RETURNED:
            self._forget_oldest()

    def obey(self, order: Order, now: Now) -> str | None:
        """Returns why not, if it is refused."""
        key, verb = order.subject, order.verb
        if verb == protocol.REMOVE and key in self._known and key not in self._followed:
            self._follow(AlarmRecord(*self._known[key], alarm.NORMAL, "", now.utc_s))
        if (one := self._followed.get(key)) is None:
            return "that alarm does not stand"
        before, refusal = one.record, _fault_in(order)
        moved = self._advance(one, now, *() if refusal else (_ORDERS[verb],))
        # One that stands can always be acknowledged, though that may leave it where it is.
        noted = verb == protocol.ACKNOWLEDGE and (before.stands or before.state not in _PUT_ASIDE)
        if refusal or not (moved or noted):
            return refusal or _why_not(verb, before)
        detail = order.reason
        if verb == protocol.ACKNOWLEDGE:
            self._amend(one, acknowledged_by=order.who)
        elif one.record.state in _PUT_ASIDE:
            self._amend(one, put_aside_by=order.who, reason=order.reason)
        if verb == protocol.SHELVE:
            one.shelved_until_s = now.clock_s + order.for_s
            detail = f"for {order.for_s / 60:.4g} min: {detail}"
        self.entries.append(Entry(Kind.ACTION, key, verb, detail, order.who))
        return None

    def _follow(self, record: AlarmRecord) -> _Followed:
        if record.state not in alarm.TABLE.state:
            record = replace(record, state=alarm.UNACKNOWLEDGED)
        ties = ties_of(self._site, record.subject, record.name)
        one = self._followed[record.key] = _Followed(record, self._resumed(record.state), ties)
        return one

    def _resumed(self, state: str) -> Instance:
        return self._fleet.start(Stored({NAME: state} if state in alarm.TABLE.latches else {}))

    def _take_cause(self, one: _Followed, cause: AlarmStatus, stands: bool, now: Now) -> None:
        record = one.record
        if not stands:
            self._amend(one, stands=False, ended_utc_s=now.utc_s)
            if record.key in self._known:
                self._ended_s[record.key] = now.clock_s
            return
        # One that comes back into sight, after a restart or a lost link, has not arisen again.
        unbroken = record.stands or now.clock_s < one.blind_until_s
        if not (unbroken and record.count and record.state != alarm.RETURNED):
            self._amend(one, since_utc_s=cause.since_utc_s, count=record.count + 1)
        self._amend(one, stands=True, ended_utc_s=None, text=cause.text)

    def _advance(self, one: _Followed, now: Now, *orders: Fact) -> bool:
        """Returns whether it moved."""
        before, under = one.record, self._accounting_for(one, now)
        inputs = {
            alarm.cause: before.stands,
            alarm.blind: self._is_blind(one, now),
            alarm.explained: under is not None,
            alarm.critical: _is_critical(before),
        }
        time_up = [alarm.unshelve] if now.clock_s >= one.shelved_until_s else []
        moves = one.machine.advance(now.clock_s, inputs, [*orders, *time_up])
        if fault := one.machine.trip:  # An alarm whose machine has failed is not left quiet.
            self.entries.append(Entry(Kind.ACTION, before.key, "shown afresh", fault, BOX))
            one.machine = self._resumed(alarm.UNACKNOWLEDGED)
        state = one.machine.state
        under = under if state == alarm.SUPPRESSED else None
        if (state, under) != (before.state, before.under):
            self._enter(one, state, under, now)
        if time_up:
            self.entries.append(Entry(Kind.ACTION, before.key, "unshelve", "its time is up", BOX))
        if state == alarm.NORMAL:
            del self._followed[before.key]
        return bool(moves)

    def _enter(self, one: _Followed, state: str, under: str | None, now: Now) -> None:
        if state != one.record.state:
            one.shelved_until_s = math.inf
            self._amend(one, put_aside_by=None, reason="")
        if state == alarm.UNACKNOWLEDGED:
            self._amend(one, acknowledged_by=None)
        if state == alarm.RETURNED and one.record.ended_utc_s is None:
            self._amend(one, ended_utc_s=now.utc_s)
        if under:
            self.entries.append(Entry(Kind.ACTION, one.record.key, state, f"under {under}", BOX))
        self._amend(one, state=state, under=under)

    def _is_blind(self, one: _Followed, now: Now) -> bool:
        if not self._lost.isdisjoint(one.ties.panels):
            one.blind_until_s = math.inf
        elif one.record.stands or now.clock_s >= one.blind_until_s:
            one.blind_until_s = -math.inf
        elif one.blind_until_s == math.inf:
            one.blind_until_s = now.clock_s + one.ties.settle_s
        return now.clock_s < one.blind_until_s

    def _accounting_for(self, one: _Followed, now: Now) -> str | None:
        """The key of an alarm that stands, or has only just ended, and can bring this one about."""
        if flood := self._part_of.get(one.record.key):
            return "/".join(flood)
        under = [key for key in one.ties.under if not self._is_put_aside(key)]
        for key in under:
            if (other := self._followed.get(key)) and other.record.stands:
                return key
        # A restart does not show what was suppressed before its panel has been tried.
        if one.record.under and not self._lost.isdisjoint(one.ties.panels):
            return one.record.under
        since_s = now.clock_s - one.ties.settle_s
        return next((key for key in under if self._ended_s.get(key, -math.inf) > since_s), None)

    def _is_put_aside(self, key: str) -> bool:
        """It is put aside, and so must hide no other. To shelve a lost panel shelves all of it."""
        record = self.get(key)
        if record is None or record.state not in _PUT_ASIDE:
            return False
        return not (record.name == LINK_LOST and record.stands)

    def _amend(self, one: _Followed, **fields: object) -> None:
        one.record = replace(one.record, **fields)  # type: ignore[arg-type]
        self.changed.add(one.record.key)

    def _forget_oldest(self) -> None:
        returned = [k for k, one in self._followed.items() if one.record.state == alarm.RETURNED]
        passing = [key for key in returned if key not in self._known]
        passing.sort(key=lambda key: _is_critical(self._followed[key].record))
        for key in passing[:-MOST_RETURNED]:
            del self._followed[key]
            self.changed.add(key)
            why = f"more than {MOST_RETURNED} alarms wait to be acknowledged"
            self.entries.append(Entry(Kind.ACTION, key, "dropped from the list", why, BOX))


def _is_critical(record: AlarmRecord) -> bool:
    return kind_of(record.subject, record.name).priority is Priority.CRITICAL


def _fault_in(order: Order) -> str | None:
    if order.verb in (protocol.SHELVE, protocol.REMOVE) and not order.reason.strip():
        return protocol.NEEDS_REASON
    if order.verb == protocol.SHELVE and not 0 < order.for_s <= protocol.LONGEST_SHELF_S:
        return f"it needs a time limit, of {protocol.LONGEST_SHELF_S // 3600} hours at most"
    return None


def _why_not(verb: str, record: AlarmRecord) -> str:
    if verb in (protocol.SHELVE, protocol.REMOVE) and _is_critical(record):
        return "a critical alarm cannot be shelved or taken out of service"
    return f"that alarm is {record.state.replace('-', ' ')}"
