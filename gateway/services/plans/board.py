"""What every screen is told as it changes: versions, locks, drafts and the line."""

from datetime import UTC, date, datetime
from typing import Self

from pydantic import Field

from gateway.base.http.message import Message
from gateway.services.plans.days.shelf import Shelf
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.locks import Desk, Lock
from gateway.services.plans.outlook.holdups import Holdup
from gateway.services.plans.realtime.updates import Updates
from gateway.services.plans.timetable import Span
from statemachines.machines.plans import plan_lock

MOST_TRIPS_NAMED = 20


class DeskView(Message):
    owner: str
    """The account and the desk together."""
    holder: str
    desk: str

    @classmethod
    def of(cls, desk: Desk) -> "DeskView":
        return DeskView(owner=desk.key, holder=desk.who, desk=desk.name)


class LockView(DeskView):
    id: str
    label: str
    train: str | None
    spans: list[Span]
    """Of a section lock."""
    since: datetime
    state: str
    prompted_by: str | None
    """Until its holder next does something."""
    asked_by: DeskView | None
    """Until its holder answers."""
    passed_to: DeskView | None
    lost: bool


class DraftHead(DeskView):
    edits: int
    submitted: bool


class DayBoard(Message):
    locks: list[LockView] = Field(default_factory=list)
    drafts: list[DraftHead] = Field(default_factory=list)
    submitted: list[str] = Field(default_factory=list)
    """The accounts whose drafts can be looked at."""


class FeedView(Message):
    """The last GTFS-Realtime message."""

    time: datetime
    trains: int
    unknown: int
    """Its updates for trips that the plan does not have."""
    unknown_trips: list[str]
    """The first of them."""
    unmatched_calls: int
    unknown_in_all: int
    """Since the services started."""

    @classmethod
    def of(cls, updates: Updates, now_utc_s: float, before: "FeedView | None") -> Self:
        unknown = len(updates.unknown_trips)
        return cls(
            time=datetime.fromtimestamp(int(now_utc_s), UTC),
            trains=updates.trains,
            unknown=unknown,
            unknown_trips=updates.unknown_trips[:MOST_TRIPS_NAMED],
            unmatched_calls=updates.unmatched_calls,
            unknown_in_all=unknown + (before.unknown_in_all if before else 0),
        )


class Board(DayBoard):
    day: date | None = None
    """The running day. The version, the time and the locks are its own."""
    version: int | None = None
    """Null while there is no plan."""
    newest: int = 0
    """The latest version of any day."""
    actuals: int = 0
    """Differs after any actual time has changed."""
    start_utc_s: float = 0
    now_s: float = 0
    other_days: dict[date, DayBoard] = Field(default_factory=dict)
    """Those that have a lock in force, and those in use that have a draft."""
    automatic: bool = True
    berths: dict[str, str] = Field(default_factory=dict)
    """Of the site's own sections."""
    holdups: list[Holdup] | None = None
    """The routes that automatic route setting cannot set. Null while that is unknown."""
    feed: FeedView | None = None

    @classmethod
    def of(cls, shelf: Shelf, now_utc_s: float, actuals: int) -> Self:
        if (when := shelf.calendar.running(now_utc_s)) is None:
            return cls(newest=shelf.newest)
        running = shelf.calendar.days[when]
        days = {day.date: _of_day(day) for day in sorted(shelf, key=lambda d: d.date) if day.drafts}
        return cls(
            **dict(days.pop(when, DayBoard())),
            day=when,
            version=running.version,
            newest=shelf.newest,
            actuals=actuals,
            start_utc_s=running.start_utc_s,
            other_days=days,
        )


def _of_day(day: Day) -> DayBoard:
    heads = [
        DraftHead(**dict(DeskView.of(day.desk_of(k))), edits=len(d.edits), submitted=d.submitted)
        for k, d in day.drafts.items()
        if d.edits
    ]
    submitted = dict.fromkeys(head.holder for head in heads if head.submitted)
    return DayBoard(locks=list(map(_of_lock, day.locks())), drafts=heads, submitted=[*submitted])


def _of_lock(lock: Lock) -> LockView:
    extent = lock.extent
    return LockView(
        id=lock.id,
        label=extent.label,
        train=extent.train,
        spans=[] if extent.train else list(extent.spans),
        owner=lock.owner,
        holder=lock.holder,
        desk=lock.desk,
        since=datetime.fromtimestamp(lock.since_s, UTC),
        state=lock.state,
        prompted_by=lock.prompted_by,
        asked_by=DeskView.of(lock.asked_by) if lock.asked_by else None,
        passed_to=DeskView.of(lock.passed_to) if lock.passed_to else None,
        lost=lock.gives(plan_lock.lost),
    )
