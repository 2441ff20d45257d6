"""Locks and drafts that go from one desk to another. Each action only works out a `Change`."""

from dataclasses import replace

from gateway.base.errors import RefusedError, UnknownError
from gateway.control.socket.protocol import Note
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.draft import MOST_EDITS, MOST_LOCKS, Change, Draft
from gateway.services.plans.drafts.locks import Desk, Lock
from statemachines.machines.plans import plan_lock


def ask(day: Day, desk: Desk, lock_id: str) -> Change:
    """The question stands until the holder answers it, or the lock ends."""
    lock = day.find_lock(lock_id)
    asks = lock.gives(plan_lock.excludes) and lock.owner != desk.key
    asked = replace(lock, prompted_by=desk.who, asked_by=desk if asks else lock.asked_by)
    return day.with_locks([asked], "asked for", desk.who)


def keep(day: Day, desk: Desk, lock_id: str, now_s: float) -> Change:
    lock = day.lives.step(_own(day, desk, lock_id), now_s, plan_lock.used)
    return day.with_locks([replace(lock, asked_by=None)], "kept", desk.who)


def hand_over(day: Day, desk: Desk, lock_id: str, with_draft: bool, now_s: float) -> Change:
    if (asker := (lock := _own(day, desk, lock_id)).asked_by) is None:
        raise RefusedError("nobody is asking for that lock")
    return _passed(day, lock, asker, with_draft, now_s, "handed over", desk.who)


def take_over(day: Day, desk: Desk, lock_id: str, with_draft: bool, now_s: float) -> Change:
    if (lock := day.find_lock(lock_id)).owner == desk.key:
        raise RefusedError("this desk holds that lock already")
    return _passed(day, lock, desk, with_draft, now_s, "taken over", desk.who)


def resume(day: Day, desk: Desk, owner: str) -> Change:
    """Fetches a draft that the same account left at another desk."""
    left = day.drafts.get(owner)
    if not left or owner == desk.key or (there := day.desk_of(owner)).who != desk.who:
        raise UnknownError("your account has no draft at that desk")
    if any(lock.gives(plan_lock.excludes) for lock in left.locks):
        raise RefusedError(f"{there.name} still holds locks for it; ask for them, with the draft")
    note = Note("plan", "draft resumed", f"{day.date}: from {there.name}, at {desk.name}", desk.who)
    return Change({owner: Draft(), desk.key: _joined(day, desk, left)}, [note])


def adopt(day: Day, desk: Desk) -> Change | None:
    """A draft from before there were desks goes to its account's first desk to come."""
    old = day.drafts.get(desk.who)
    if not desk.id or not old or old.desk or day.draft(desk.key):
        return None
    locks = tuple(replace(lock, desk_id=desk.id) for lock in old.locks)
    return Change({desk.who: Draft(), desk.key: replace(old, locks=locks, desk=desk)}, [])


def _own(day: Day, desk: Desk, lock_id: str) -> Lock:
    if (lock := day.find_lock(lock_id)).owner != desk.key:
        raise RefusedError(f"that lock is held by {lock.holder} at {lock.desk}")
    return lock


def _passed(
    day: Day, lock: Lock, to: Desk, with_draft: bool, now_s: float, how: str, who: str
) -> Change:
    """The draft goes along with all its locks, or stays where it is, open again."""
    if not lock.gives(plan_lock.excludes):
        raise RefusedError(f"that lock is {lock.state}")
    giver = day.drafts[lock.owner]
    live = [one for one in giver.locks if one.gives(plan_lock.excludes)]
    going = live if with_draft else _entangled(lock, live)
    taker = _joined(day, to, giver) if with_draft else replace(day.draft(to.key), desk=to)
    if len(taker.locks) + len(going) > MOST_LOCKS:
        raise RefusedError(f"one desk may hold {MOST_LOCKS} locks at most")
    taken = (day.lives.take(one.extent, to, day.edition, now_s) for one in going)
    lost = (
        replace(day.lives.step(one, now_s, plan_lock.passed), passed_to=to) if one in going else one
        for one in giver.locks
    )
    stays = Draft(desk=giver.desk) if with_draft else replace(giver, submitted=False)
    what = ", ".join(one.extent.label for one in going) + ", with the draft" * with_draft
    detail = f"{day.date}: {what}, from {lock.holder} at {lock.desk} to {to.who} at {to.name}"
    return Change(
        {
            lock.owner: replace(stays, locks=tuple(lost)),
            to.key: replace(taker, locks=(*taker.locks, *taken)),
        },
        [Note("plan", f"lock {how}", detail, who)],
    )


def _entangled(lock: Lock, locks: list[Lock]) -> list[Lock]:
    """One desk's locks may overlap, and two desks' may not, so those that do go together."""
    going = [lock]
    for one in going:  # Grows as it is read.
        going += [
            other for other in locks if other not in going and one.extent.clashes(other.extent)
        ]
    return going


def _joined(day: Day, desk: Desk, other: Draft) -> Draft:
    """The desk's draft, with the other's edits before its own."""
    own = day.draft(desk.key)
    if len(edits := (*other.edits, *own.edits)) > MOST_EDITS:
        raise RefusedError(f"the two drafts together have more than {MOST_EDITS} changes")
    # Where the two saw a train differently, the older sight is kept, and shows as out of date.
    stale = {key: train for key, train in own.base.items() if train != day.timetable.own(key)}
    return Draft(edits, own.base | other.base | stale, False, own.locks, desk)
