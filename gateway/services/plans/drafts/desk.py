"""Every dispatcher's draft and locks. No I/O and no clock.

Each action only works out a `Change`. Nothing is altered until that has been stored and is given
to `apply`, so an action that is refused, or cannot be stored, leaves no trace.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from gateway.base.errors import RefusedError, UnknownError
from gateway.control.socket.protocol import Note
from gateway.services.plans.drafts import wording
from gateway.services.plans.drafts.edits import Edit, Window
from gateway.services.plans.drafts.locks import Extent, Lives, Lock
from gateway.services.plans.drafts.working import Working, spans_of
from gateway.services.plans.timetable import Restriction, Span, Timetable
from specs.formats.timetables.plan import Train
from specs.site.plans import Planning
from statemachines.machines.plans import plan_lock
from statemachines.notation.guards import Fact

MOST_EDITS = 200
MOST_LOCKS = 200
MOST_REASONS = 5


@dataclass(frozen=True)
class Draft:
    edits: tuple[Edit, ...] = ()
    base: dict[str, Train | None] = field(default_factory=dict)
    """The trains that it changes, as it first saw them."""
    submitted: bool = False
    locks: tuple[Lock, ...] = ()


@dataclass(frozen=True)
class Commit:
    version: int
    who: str
    at_s: float
    edits: list[str]
    differences: list[str]
    restrictions: list[Restriction]


@dataclass(frozen=True)
class Change:
    drafts: dict[str, Draft]
    notes: list[Note]
    commit: Commit | None = None
    trains: dict[str, Train | None] = field(default_factory=dict)


class Desk:
    def __init__(self, timetable: Timetable, rules: Planning, edition: int, version: int) -> None:
        self.timetable, self.rules, self.edition, self.version = timetable, rules, edition, version
        self.drafts: dict[str, Draft] = {}
        self._lives = Lives(rules)

    def apply(self, change: Change) -> None:
        self.drafts = {who: d for who, d in (self.drafts | change.drafts).items() if d != Draft()}
        if change.commit:
            self.version = change.commit.version
            self.timetable.change(change.trains)
            self.timetable.restrictions += change.commit.restrictions

    def draft(self, who: str) -> Draft:
        return self.drafts.get(who, Draft())

    def locks(self) -> Iterator[Lock]:
        return (lock for draft in self.drafts.values() for lock in draft.locks)

    def working(self, draft: Draft) -> Working:
        return Working(self.timetable, self.rules.headway_s, draft.base).apply(draft.edits)

    def in_the_way(self, who: str, working: Working) -> list[str]:
        """Others' locks that it touches, also by way of trains that it only sweeps up."""
        swept = (
            self._of_train(key, working.after[key]) for key in working.after.keys() - working.named
        )
        return self._clashes(who, [*self._wanted(working), *swept])

    def out_of_date(self, draft: Draft) -> list[str]:
        now = self.timetable.plan.trains
        changed = [
            (key, old, now.get(key)) for key, old in draft.base.items() if old != now.get(key)
        ]
        found = [wording.difference(self.timetable, *one) for one in changed]
        newly = self.working(draft).after.keys() - draft.base.keys()
        return found + [f"{key} now runs in its window" for key in sorted(newly)]

    # A dispatcher's own draft

    def edit(self, who: str, edit: Edit, now_s: float) -> Change:
        draft = self._open_draft(who)
        if len(draft.edits) >= MOST_EDITS:
            raise RefusedError(f"a draft holds {MOST_EDITS} changes at most; commit these first")
        return self._redone(who, replace(draft, edits=(*draft.edits, edit)), now_s, "edited")

    def undo(self, who: str, now_s: float) -> Change:
        if not (draft := self._open_draft(who)).edits:
            raise RefusedError("there is nothing to undo")
        draft = replace(draft, edits=draft.edits[:-1])
        try:
            return self._redone(who, draft, now_s, "undone")
        except RefusedError:  # Events have overtaken an earlier edit, which must be undone next.
            return self._own(who, draft, now_s, "undone")

    def refresh(self, who: str, now_s: float) -> Change:
        """Makes the same edits again, on the plan as it now is."""
        return self._redone(who, replace(self._open_draft(who), base={}), now_s, "refreshed")

    def lock(self, who: str, desk: str, what: Window | str, now_s: float) -> Change:
        if isinstance(what, str) and what not in self.timetable.plan.trains:
            raise UnknownError(f"there is no train '{what[:64]}'")
        extent = self._of_train(what) if isinstance(what, str) else self._of_window(what)
        self._refuse(self._clashes(who, [extent]))
        draft = self._taking(who, desk, self.draft(who), [extent], now_s)
        return self._own(who, draft, now_s, "locked", extent.label)

    def unlock(self, who: str, lock_id: str, now_s: float) -> Change:
        draft, lock = self._open_draft(who), self._lock(lock_id)
        if lock.holder != who:
            raise RefusedError(f"that lock is held by {lock.holder}")
        locks = (
            self._lives.step(one, now_s, *[plan_lock.dropped] * (one is lock))
            for one in draft.locks
        )
        return self._own(
            who, replace(draft, locks=tuple(locks)), now_s, "unlocked", lock.extent.label
        )

    def submit(self, who: str, desk: str, now_s: float) -> Change:
        """Takes every lock that it needs, or none."""
        if not (draft := self._open_draft(who)).edits:
            raise RefusedError("the draft is empty")
        working = self._checked(who, draft)
        kept = tuple(lock for lock in draft.locks if lock.gives(plan_lock.excludes))
        draft = replace(draft, submitted=True, locks=kept)
        return self._own(
            who, self._taking(who, desk, draft, self._wanted(working), now_s), now_s, "submitted"
        )

    def rework(self, who: str, now_s: float) -> Change:
        return self._own(who, replace(self.draft(who), submitted=False), now_s, "reworked")

    def stay(self, who: str, now_s: float) -> Change:
        return self._own(who, self.draft(who), now_s, "still at work")

    def discard(self, who: str, _now_s: float) -> Change:
        return Change({who: Draft()}, [Note("plan", "draft discarded", "", who)])

    def commit(self, who: str, now_s: float) -> Change:
        if not (draft := self.draft(who)).submitted:
            raise RefusedError("submit the draft first")
        locks = (self._lives.step(lock, now_s, plan_lock.commit) for lock in draft.locks)
        self._refuse(
            f"your lock on {lock.extent.label} is {lock.state}; rework and submit again"
            for lock in locks
            if not lock.gives(plan_lock.commits)
        )
        working = self._checked(who, draft)
        trains = {key: new for key, new in working.after.items() if new != working.before[key]}
        commit = Commit(
            self.version + 1,
            who,
            now_s,
            [wording.of_edit(self.timetable, edit) for edit in draft.edits],
            [
                wording.difference(self.timetable, key, working.before[key], trains[key])
                for key in trains
            ],
            working.restrictions,
        )
        note = Note("plan", f"version {commit.version} committed", "; ".join(commit.edits), who)
        return Change({who: Draft()}, [note], commit, trains)

    # Others' locks

    def prompt(self, who: str, lock_id: str, _now_s: float) -> Change:
        return self._replaced([replace(self._lock(lock_id), prompted_by=who)], "prompted", who)

    def break_lock(self, who: str, lock_id: str, now_s: float) -> Change:
        return self._replaced(
            [self._lives.step(self._lock(lock_id), now_s, plan_lock.broken)], None, who
        )

    def tick(self, now_s: float) -> Change:
        """Take this in before any action, so that none can act on a lock that is due to lapse."""

        def events(lock: Lock) -> list[Fact]:
            return [plan_lock.broken] * (lock.edition != self.edition)

        live = (lock for lock in self.locks() if lock.gives(plan_lock.excludes))
        due = (lock for lock in live if events(lock) or (lock.deadline_s or 0) <= now_s)
        return self._replaced(
            [self._lives.step(lock, now_s, *events(lock)) for lock in due], None, "gateway"
        )

    def _replaced(self, locks: list[Lock], what: str | None, who: str) -> Change:
        new = {lock.id: lock for lock in locks}
        drafts = {lock.holder: self.drafts[lock.holder] for lock in locks}
        return Change(
            {
                h: replace(d, locks=tuple(new.get(k.id, k) for k in d.locks))
                for h, d in drafts.items()
            },
            [
                Note("plan", f"lock {what or k.state}", f"{k.extent.label}, of {k.holder}", who)
                for k in locks
            ],
        )

    def _checked(self, who: str, draft: Draft) -> Working:
        if stale := self.out_of_date(draft):
            self._refuse([f"the plan has changed since your draft saw it: {stale[0]}", *stale[1:]])
        self._refuse(self.in_the_way(who, working := self.working(draft)))
        return working

    def _wanted(self, working: Working) -> list[Extent]:
        trains = [self._of_train(key, working.after.get(key)) for key in sorted(working.named)]
        return trains + [self._of_window(window) for window in working.windows]

    def _of_train(self, key: str, new: Train | None = None) -> Extent:
        runs = (
            *self.timetable.runs.get(key, ()),
            *(self.timetable.stretches.runs(new) if new else ()),
        )
        return Extent(key, tuple(dict.fromkeys(map(Span.of, runs))), f"train {key}")

    def _of_window(self, window: Window) -> Extent:
        return Extent(
            None, spans_of(self.timetable, window), wording.of_window(self.timetable, window)
        )

    def _clashes(self, who: str, extents: list[Extent]) -> list[str]:
        theirs = (k for k in self.locks() if k.holder != who and k.gives(plan_lock.excludes))
        return [
            f"{lock.extent.label} is locked by {lock.holder} at {lock.desk}"
            for lock in theirs
            if any(map(lock.extent.clashes, extents))
        ]

    def _taking(
        self, who: str, desk: str, draft: Draft, extents: list[Extent], now_s: float
    ) -> Draft:
        locks = list(draft.locks)
        for extent in extents:
            live = [lock for lock in locks if lock.gives(plan_lock.excludes)]
            if any(lock.extent.covers(extent) for lock in live):
                continue
            if own := next(
                (k for k in live if extent.train and k.extent.train == extent.train), None
            ):
                locks[locks.index(own)] = replace(own, extent=extent)
            else:
                locks.append(self._lives.take(extent, who, desk, self.edition, now_s))
        if len(locks) > MOST_LOCKS:
            raise RefusedError(f"one dispatcher may hold {MOST_LOCKS} locks at most")
        return replace(draft, locks=tuple(locks))

    def _redone(self, who: str, draft: Draft, now_s: float, what: str) -> Change:
        return self._own(who, replace(draft, base=self.working(draft).before), now_s, what)

    def _own(self, who: str, draft: Draft, now_s: float, what: str, detail: str = "") -> Change:
        stepped = (self._lives.step(lock, now_s, plan_lock.used) for lock in draft.locks)
        locks = tuple(lock for lock in stepped if lock.state != plan_lock.FREE)
        return Change(
            {who: replace(draft, locks=locks)}, [Note("plan", f"draft {what}", detail, who)]
        )

    def _open_draft(self, who: str) -> Draft:
        if (draft := self.draft(who)).submitted:
            raise RefusedError("the draft is submitted; rework it first")
        return draft

    def _lock(self, lock_id: str) -> Lock:
        if found := next((lock for lock in self.locks() if lock.id == lock_id), None):
            return found
        raise UnknownError("that lock is gone")

    @staticmethod
    def _refuse(reasons: Iterable[str]) -> None:
        if listed := list(reasons):
            more = f"; and {len(listed) - MOST_REASONS} more" * (len(listed) > MOST_REASONS)
            raise RefusedError("; ".join(listed[:MOST_REASONS]) + more)
