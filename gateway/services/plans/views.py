"""What the plan's screens are sent."""

from collections.abc import Collection
from datetime import UTC, date, datetime
from typing import Self

from pydantic import Field

from gateway.base.errors import RefusedError
from gateway.base.http.message import Message
from gateway.services.plans.drafts import wording
from gateway.services.plans.drafts.conflicts import new_conflicts
from gateway.services.plans.drafts.desk import Desk, Draft
from gateway.services.plans.drafts.locks import Lock
from gateway.services.plans.outlook.forecast import Forecast
from gateway.services.plans.outlook.holdups import Holdup
from gateway.services.plans.timetable import Actual, Restriction, Span
from specs.formats.timetables.plan import Train
from statemachines.machines.plans import plan_lock

MOST_TRAINS_SHOWN = 1500
MOST_CONFLICTS_SHOWN = 200


class StationView(Message):
    id: str
    name: str
    place: float
    """Down the graph."""
    platforms: list[str]


class TrainView(Message):
    id: str
    train: Train | None
    """Null if it is cancelled."""
    path: list[tuple[str, int]]
    """Each station with a time there, those that it passes too."""
    actuals: list[Actual]

    @classmethod
    def of(cls, desk: Desk, key: str, train: Train | None) -> Self:
        runs = desk.timetable.stretches.runs(train) if train else ()
        path = [point for r in runs for point in ((r.origin, r.enter_s), (r.to, r.leave_s))]
        actuals = list(desk.timetable.actuals.get(key, ()))
        return cls(id=key, train=train, path=list(dict.fromkeys(path)), actuals=actuals)


class PlanView(Message):
    version: int
    day: date
    timezone: str
    first_s: int
    last_s: int
    stations: list[StationView]
    stretches: list[tuple[str, str]]
    restrictions: list[Restriction]
    trains: list[TrainView]
    more: int
    """How many more run in the window than are given."""

    @classmethod
    def of(cls, desk: Desk, from_s: int, until_s: int, late: Collection[Forecast] = ()) -> Self:
        timetable, plan = desk.timetable, desk.timetable.plan
        times = {key: (t.calls[0].arrive_s, t.calls[-1].depart_s) for key, t in plan.trains.items()}
        ends = {one.key: one.calls[-1].depart_s for one in late}
        # The late ones come first, so that they are never among those that are left out.
        within = sorted(
            (key not in ends, s, key)
            for key, s in times.items()
            if s[0] <= until_s and max(s[1], ends.get(key, s[1])) >= from_s
        )
        return cls(
            version=desk.version,
            day=plan.day,
            timezone=plan.timezone,
            first_s=min((first for first, _ in times.values()), default=0),
            last_s=max((last for _, last in times.values()), default=0),
            stations=[
                StationView(
                    id=key,
                    name=timetable.name(key),
                    place=place,
                    platforms=[*filter(None, plan.stations[key].platforms)],
                )
                for key, place in timetable.stretches.axis().items()
            ],
            stretches=list(timetable.stretches),
            restrictions=timetable.restrictions,
            trains=[
                TrainView.of(desk, key, plan.trains[key]) for *_, key in within[:MOST_TRAINS_SHOWN]
            ],
            more=max(0, len(within) - MOST_TRAINS_SHOWN),
        )


class DraftView(Message):
    submitted: bool
    edits: list[str]
    trains: list[TrainView] = Field(default_factory=list)
    restrictions: list[Restriction] = Field(default_factory=list)
    locked_by_others: list[str] = Field(default_factory=list)
    out_of_date: list[str] = Field(default_factory=list)
    conflicts: list[str] = Field(default_factory=list)
    """Those that it would create. They do not stop a commit."""
    fault: str | None = None
    """Why its edits can no longer be made."""

    @classmethod
    def of(cls, desk: Desk, who: str, draft: Draft) -> Self:
        edits = [wording.of_edit(desk.timetable, edit) for edit in draft.edits]
        try:
            working = desk.working(draft)
        except RefusedError as error:
            return cls(submitted=draft.submitted, edits=edits, fault=str(error))
        conflicts = new_conflicts(desk.timetable, desk.rules, working.after, working.restrictions)
        return cls(
            submitted=draft.submitted,
            edits=edits,
            trains=[TrainView.of(desk, key, train) for key, train in working.after.items()],
            restrictions=working.restrictions,
            locked_by_others=desk.in_the_way(who, working),
            out_of_date=desk.out_of_date(draft),
            conflicts=conflicts[:MOST_CONFLICTS_SHOWN],
        )


class LockView(Message):
    id: str
    label: str
    train: str | None
    spans: list[Span]
    """Of a section lock."""
    holder: str
    desk: str
    since: datetime
    state: str
    prompted_by: str | None
    lost: bool

    @classmethod
    def of(cls, lock: Lock) -> Self:
        extent = lock.extent
        return cls(
            id=lock.id,
            label=extent.label,
            train=extent.train,
            spans=[] if extent.train else list(extent.spans),
            holder=lock.holder,
            desk=lock.desk,
            since=datetime.fromtimestamp(lock.since_s, UTC),
            state=lock.state,
            prompted_by=lock.prompted_by,
            lost=lock.gives(plan_lock.lost),
        )


class Board(Message):
    version: int | None = None
    """Null while there is no plan."""
    actuals: int = 0
    """Differs after any actual time has changed."""
    now_s: float = 0
    locks: list[LockView] = Field(default_factory=list)
    submitted: list[str] = Field(default_factory=list)
    """Whose drafts can be looked at."""
    automatic: bool = True
    berths: dict[str, str] = Field(default_factory=dict)
    """Of the site's own sections."""
    holdups: list[Holdup] | None = None
    """The routes that automatic route setting cannot set. Null while that is unknown."""
