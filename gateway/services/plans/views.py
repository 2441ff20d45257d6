"""What the plan's screens are sent."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Literal, Self

from pydantic import Field

from gateway.base.errors import RefusedError
from gateway.base.http.message import Message
from gateway.services.plans.drafts import wording
from gateway.services.plans.drafts.conflicts import new_conflicts
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.draft import Draft
from gateway.services.plans.outlook.forecast import Forecast
from gateway.services.plans.timetable import Actual, Restriction
from specs.formats.timetables.plan import DAY_S, Plan, Train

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
    day: date
    """The service day that it belongs to."""
    reported: Literal["scheduled", "cancelled", "replaced", "extra"]
    """What a real-time feed says of it. So are `skips` and `platforms`, by station."""
    skips: list[str]
    platforms: dict[str, str]

    @classmethod
    def of(cls, day: Day, key: str, train: Train | None) -> Self:
        runs = day.timetable.stretches.runs(train) if train else ()
        path = [point for r in runs for point in ((r.origin, r.enter_s), (r.to, r.leave_s))]
        actuals = list(day.timetable.actuals.get(key, ()))
        report = day.timetable.report(key)
        adopted = report.kind == "extra" and not day.timetable.only_reported(key)
        return cls(
            id=key,
            train=train,
            path=list(dict.fromkeys(path)),
            actuals=actuals,
            day=day.timetable.origin(key)[0],
            reported="scheduled" if adopted else report.kind,
            skips=list(report.skips),
            platforms=report.platforms,
        )


class ClockChange(Message):
    at_s: int
    by_s: int
    """How far the clocks go forward. The day's times never jump, and agree with them at noon."""

    @classmethod
    def of(cls, plan: Plan, until_s: int) -> Self | None:
        def ahead_s(at_s: int) -> int:
            return round((plan.moment(at_s).utcoffset() or timedelta()).total_seconds())

        changes = ((s, ahead_s(s) - ahead_s(s - 1800)) for s in range(0, until_s + 1800, 1800))
        return next((cls(at_s=at_s, by_s=by_s) for at_s, by_s in changes if by_s), None)


class PlanView(Message):
    version: int
    day: date
    timezone: str
    start_utc_s: float
    """When its times count from."""
    clock_change: ClockChange | None
    first_s: int
    last_s: int
    stations: list[StationView]
    stretches: list[tuple[str, str]]
    restrictions: list[Restriction]
    trains: list[TrainView]
    guests: list[TrainView]
    """The trains of the days before and after, in this day's times."""
    more: int
    """How many more run in the window than are given."""

    @classmethod
    def of(cls, day: Day, from_s: int, until_s: int, late: Collection[Forecast] = ()) -> Self:
        timetable, plan = day.timetable, day.timetable.plan
        times = {key: (t.calls[0].arrive_s, t.calls[-1].depart_s) for key, t in plan.trains.items()}
        ends = {one.key: one.calls[-1].depart_s for one in late}
        # The late ones come first, so that they are never among those that are left out.
        within = sorted(
            (key not in ends, s, key)
            for key, s in times.items()
            if s[0] <= until_s and max(s[1], ends.get(key, s[1])) >= from_s
        )
        shown = [TrainView.of(day, key, plan.trains[key]) for *_, key in within[:MOST_TRAINS_SHOWN]]
        own = [times[key] for key in times.keys() - timetable.guests.keys()]
        last_s = max((last for _, last in own), default=0)
        return cls(
            version=day.version,
            day=plan.day,
            timezone=plan.timezone,
            start_utc_s=timetable.start_utc_s,
            clock_change=ClockChange.of(plan, max(last_s, DAY_S)),
            first_s=min((first for first, _ in own), default=0),
            last_s=last_s,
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
            restrictions=timetable.all_restrictions(),
            trains=[one for one in shown if one.day == plan.day],
            guests=[one for one in shown if one.day != plan.day],
            more=max(0, len(within) - MOST_TRAINS_SHOWN),
        )


class DraftView(Message):
    day: date
    owner: str
    """The account and the desk together, as locks name them."""
    submitted: bool
    edits: list[str]
    trains: list[TrainView] = Field(default_factory=list)
    restrictions: list[Restriction] = Field(default_factory=list)
    locked_by_others: list[str] = Field(default_factory=list)
    refused_for: list[str] = Field(default_factory=list)
    """In a preview, those of them that the edit itself touches."""
    out_of_date: list[str] = Field(default_factory=list)
    conflicts: list[str] = Field(default_factory=list)
    """Those that it would create. They do not stop a commit."""
    fault: str | None = None
    """Why its edits can no longer be made."""

    @classmethod
    def of(cls, day: Day, owner: str, draft: Draft) -> Self:
        edits = [wording.of_edit(day.timetable, edit) for edit in draft.edits]
        try:
            working = day.working(draft)
        except RefusedError as error:
            return cls(
                day=day.date, owner=owner, submitted=draft.submitted, edits=edits, fault=str(error)
            )
        conflicts = new_conflicts(day.timetable, day.rules, working.after, working.restrictions)
        return cls(
            day=day.date,
            owner=owner,
            submitted=draft.submitted,
            edits=edits,
            trains=[TrainView.of(day, key, train) for key, train in working.after.items()],
            restrictions=working.restrictions,
            locked_by_others=day.in_the_way(owner, working),
            out_of_date=day.out_of_date(draft),
            conflicts=conflicts[:MOST_CONFLICTS_SHOWN],
        )
