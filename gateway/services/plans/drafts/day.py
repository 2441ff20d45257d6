"""One service day, with every desk's draft and locks. No I/O and no clock.

Each action only works out a `Change`. Nothing is altered until that has been stored and is given
to `apply`, so an action that is refused, or cannot be stored, leaves no trace.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from gateway.base.errors import RefusedError, UnknownError
from gateway.control.socket.protocol import Note
from gateway.services.plans.drafts import wording
from gateway.services.plans.drafts.draft import MOST_EDITS, MOST_LOCKS, Change, Commit, Draft
from gateway.services.plans.drafts.edits import Edit, Window
from gateway.services.plans.drafts.locks import Desk, Extent, Lives, Lock
from gateway.services.plans.drafts.working import Working, spans_of
from gateway.services.plans.timetable import Span, Timetable
from specs.formats.timetables.plan import Train
from specs.site.plans import Planning
from statemachines.machines.plans import plan_lock
from statemachines.notation.guards import Fact

MOST_REASONS = 5


class Day:
    def __init__(self, timetable: Timetable, rules: Planning, edition: int, version: int) -> None:
        self.timetable, self.rules, self.edition, self.version = timetable, rules, edition, version
        self.date = timetable.plan.day
        self.drafts: dict[str, Draft] = {}
        """By `Desk.key`, which is called its owner."""
        self.lives = Lives(rules)

    def apply(self, change: Change) -> None:
        self.drafts = {owner: d for owner, d in (self.drafts | change.drafts).items() if d}
        if change.commit:
            self.version = change.commit.version
            self.timetable.change(change.trains)
            self.timetable.restrictions += change.commit.restrictions

    def draft(self, owner: str) -> Draft:
        return self.drafts.get(owner, Draft())

    def desk_of(self, owner: str) -> Desk:
        draft = self.draft(owner)
        return draft.desk or Desk(owner, "", next((lock.desk for lock in draft.locks), ""))

    def at_work(self, desk: Desk, now_s: float) -> bool:
        """It has a draft or a lock, and has not left it for as long as a lock lasts."""
        draft, lasts_s = self.draft(desk.key), self.rules.idle_after_s + self.rules.lapse_after_s
        return bool(draft) and now_s < draft.touched_s + lasts_s

    def locks(self) -> Iterator[Lock]:
        return (lock for draft in self.drafts.values() for lock in draft.locks)

    def live_locks(self) -> Iterator[Lock]:
        return (lock for lock in self.locks() if lock.gives(plan_lock.excludes))

    def working(self, draft: Draft) -> Working:
        return Working(self.timetable, self.rules.headway_s, draft.base).apply(draft.edits)

    def in_the_way(self, owner: str, working: Working) -> list[str]:
        """Others' locks that it touches, also by way of trains that it only sweeps up."""
        swept = (
            self._of_train(key, working.after[key]) for key in working.after.keys() - working.named
        )
        return self._clashes(owner, [*self._wanted(working), *swept])

    def out_of_date(self, draft: Draft) -> list[str]:
        now = self.timetable.own
        changed = [(key, old, now(key)) for key, old in draft.base.items() if old != now(key)]
        found = [wording.difference(self.timetable, *one) for one in changed]
        newly = self.working(draft).after.keys() - draft.base.keys()
        return found + [f"{key} now runs in its window" for key in sorted(newly)]

    # A desk's own draft

    def preview(self, desk: Desk, edit: Edit) -> Draft:
        draft = self._open_draft(desk)
        if len(draft.edits) >= MOST_EDITS:
            raise RefusedError(f"a draft holds {MOST_EDITS} changes at most; commit these first")
        draft = replace(draft, edits=(*draft.edits, edit))
        return replace(draft, base=self.working(draft).before)

    def in_the_way_of(self, desk: Desk, edit: Edit) -> list[str]:
        """Others' locks that this edit touches, whatever the draft's earlier ones do."""
        working = self.working(self.draft(desk.key))
        before, working.named, working.windows = dict(working.after), set(), []
        after = working.apply([edit]).after
        moved = (key for key in after if key not in before or before[key] != after[key])
        swept = [self._of_train(key, after[key]) for key in moved]
        return self._clashes(desk.key, [*self._wanted(working), *swept])

    def edit(self, desk: Desk, edit: Edit, now_s: float) -> Change:
        draft = self.preview(desk, edit)
        self._refuse(self.in_the_way_of(desk, edit))
        return self._own(desk, draft, now_s, "edited")

    def undo(self, desk: Desk, now_s: float) -> Change:
        if not (draft := self._open_draft(desk)).edits:
            raise RefusedError("there is nothing to undo")
        draft = replace(draft, edits=draft.edits[:-1])
        try:
            return self._redone(desk, draft, now_s, "undone")
        except RefusedError:  # Events have overtaken an earlier edit, which must be undone next.
            return self._own(desk, draft, now_s, "undone")

    def refresh(self, desk: Desk, now_s: float) -> Change:
        """Makes the same edits again, on the plan as it now is."""
        return self._redone(desk, replace(self._open_draft(desk), base={}), now_s, "refreshed")

    def lock(self, desk: Desk, what: Window | str, now_s: float) -> Change:
        if isinstance(what, str) and not self.timetable.own(what):
            raise UnknownError(wording.not_ours(self.timetable, what))
        extent = self._of_train(what) if isinstance(what, str) else self._of_window(what)
        self._refuse(self._clashes(desk.key, [extent]))
        draft = self._taking(desk, self.draft(desk.key), [extent], now_s)
        return self._own(desk, draft, now_s, "locked", extent.label)

    def unlock(self, desk: Desk, lock_id: str, now_s: float) -> Change:
        lock = self.find_lock(lock_id)
        draft = self._open_draft(desk)
        if lock.owner != desk.key:
            raise RefusedError(f"that lock is held by {lock.holder} at {lock.desk}")
        locks = (
            self.lives.step(one, now_s, *[plan_lock.dropped] * (one is lock)) for one in draft.locks
        )
        return self._own(
            desk, replace(draft, locks=tuple(locks)), now_s, "unlocked", lock.extent.label
        )

    def submit(self, desk: Desk, now_s: float) -> Change:
        """Takes every lock that it needs, or none."""
        if not (draft := self._open_draft(desk)).edits:
            raise RefusedError("the draft is empty")
        working = self._checked(desk, draft)
        kept = tuple(lock for lock in draft.locks if lock.gives(plan_lock.excludes))
        draft = replace(draft, submitted=True, locks=kept)
        return self._own(
            desk, self._taking(desk, draft, self._wanted(working), now_s), now_s, "submitted"
        )

    def rework(self, desk: Desk, now_s: float) -> Change:
        return self._own(desk, replace(self.draft(desk.key), submitted=False), now_s, "reworked")

    def stay(self, desk: Desk, now_s: float) -> Change:
        return self._own(desk, self.draft(desk.key), now_s, "still at work")

    def discard(self, desk: Desk, _now_s: float) -> Change:
        return Change({desk.key: Draft()}, [self._note(desk, "discarded")])

    def commit(self, desk: Desk, now_s: float) -> Change:
        if not (draft := self.draft(desk.key)).submitted:
            raise RefusedError("submit the draft first")
        locks = (self.lives.step(lock, now_s, plan_lock.commit) for lock in draft.locks)
        self._refuse(
            f"your lock on {lock.extent.label} is {lock.state}; rework and submit again"
            for lock in locks
            if not lock.gives(plan_lock.commits)
        )
        working = self._checked(desk, draft)
        trains = {key: new for key, new in working.after.items() if new != working.before[key]}
        commit = Commit(
            self.version + 1,
            desk.who,
            now_s,
            [wording.of_edit(self.timetable, edit) for edit in draft.edits],
            [
                wording.difference(self.timetable, key, working.before[key], trains[key])
                for key in trains
            ],
            working.restrictions,
        )
        return Change({desk.key: Draft()}, [], commit, trains)

    # Others' locks

    def break_lock(self, who: str, lock_id: str, now_s: float) -> Change:
        return self.with_locks(
            [self.lives.step(self.find_lock(lock_id), now_s, plan_lock.broken)], None, who
        )

    def tick(self, now_s: float) -> Change:
        """Take this in before any action, so that none can act on a lock that is due to lapse."""

        def events(lock: Lock) -> list[Fact]:
            return [plan_lock.broken] * (lock.edition != self.edition)

        due = (
            lock for lock in self.live_locks() if events(lock) or (lock.deadline_s or 0) <= now_s
        )
        return self.with_locks(
            [self.lives.step(lock, now_s, *events(lock)) for lock in due], None, "gateway"
        )

    def with_locks(self, locks: list[Lock], what: str | None, who: str) -> Change:
        new = {lock.id: lock for lock in locks}
        drafts = {lock.owner: self.drafts[lock.owner] for lock in locks}
        return Change(
            {
                h: replace(d, locks=tuple(new.get(k.id, k) for k in d.locks))
                for h, d in drafts.items()
            },
            [
                Note(
                    "plan",
                    f"lock {what or k.state}",
                    f"{self.date}: {k.extent.label}, of {k.holder}",
                    who,
                )
                for k in locks
            ],
        )

    def _checked(self, desk: Desk, draft: Draft) -> Working:
        if stale := self.out_of_date(draft):
            self._refuse([f"the plan has changed since your draft saw it: {stale[0]}", *stale[1:]])
        self._refuse(self.in_the_way(desk.key, working := self.working(draft)))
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

    def _clashes(self, owner: str, extents: list[Extent]) -> list[str]:
        return [
            f"{lock.extent.label} is locked by {lock.holder} at {lock.desk}"
            for lock in self.live_locks()
            if lock.owner != owner and any(map(lock.extent.clashes, extents))
        ]

    def _taking(self, desk: Desk, draft: Draft, extents: list[Extent], now_s: float) -> Draft:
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
                locks.append(self.lives.take(extent, desk, self.edition, now_s))
        if len(locks) > MOST_LOCKS:
            raise RefusedError(f"one desk may hold {MOST_LOCKS} locks at most")
        return replace(draft, locks=tuple(locks))

    def _redone(self, desk: Desk, draft: Draft, now_s: float, what: str) -> Change:
        return self._own(desk, replace(draft, base=self.working(draft).before), now_s, what)

    def _own(self, desk: Desk, draft: Draft, now_s: float, what: str, detail: str = "") -> Change:
        stepped = (self.lives.step(lock, now_s, plan_lock.used) for lock in draft.locks)
        locks = tuple(lock for lock in stepped if lock.state != plan_lock.FREE)
        kept = replace(draft, locks=locks, desk=desk, touched_s=now_s)
        return Change({desk.key: kept}, [self._note(desk, what, detail)])

    def _note(self, desk: Desk, what: str, detail: str = "") -> Note:
        where = f"{self.date} at {desk.name}" + f": {detail}" * bool(detail)
        return Note("plan", f"draft {what}", where, desk.who)

    def _open_draft(self, desk: Desk) -> Draft:
        if (draft := self.draft(desk.key)).submitted:
            raise RefusedError("the draft is submitted; rework it first")
        return draft

    def find_lock(self, lock_id: str) -> Lock:
        if found := next((lock for lock in self.locks() if lock.id == lock_id), None):
            return found
        raise UnknownError("that lock is gone")

    @staticmethod
    def _refuse(reasons: Iterable[str]) -> None:
        if listed := list(reasons):
            more = f"; and {len(listed) - MOST_REASONS} more" * (len(listed) > MOST_REASONS)
            raise RefusedError("; ".join(listed[:MOST_REASONS]) + more)
