"""The late trains and the conflicts, worked out at most once a second for all who ask."""

from collections.abc import Collection, Mapping

from gateway.base.http.message import Message
from gateway.services.plans.drafts.conflicts import Conflict, Finder
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.outlook.forecast import Forecast, Forecaster, State
from gateway.services.plans.outlook.in_force import InForce, stands
from gateway.services.plans.views import MOST_CONFLICTS_SHOWN
from specs.formats.timetables.plan import Call


class LateTrain(Message):
    id: str
    state: State
    """`standing` at a station; `overdue` at the next one; `running` while no report is due."""
    late_s: int
    place: list[str]
    """The station that it is at or is first due at, or the two that it is between."""
    since_s: int
    """When it came to the station where it stands; otherwise, when it was due."""
    berth: str | None
    forecast: list[Call]
    """Every station from `place` on, at the times that are expected."""


class ConflictView(Message):
    kind: str
    """headway, opposing, platform or closed."""
    trains: list[str]
    place: list[str]
    """A station, or the two of a stretch."""
    from_s: int
    until_s: int
    words: str
    by_lateness: bool
    """It is not in the planned times, only in the forecast."""


class OutlookView(Message):
    version: int
    now_s: int
    late: list[LateTrain]
    more_late: int
    """How many more have not been seen to start."""
    conflicts: list[ConflictView]
    """The soonest first, and then those whose time has gone by."""
    more_conflicts: int
    unchecked: int
    """How many trains of a large plan have yet to be looked at for conflicts."""


class Outlook:
    def __init__(self, day: Day, watched: Collection[str]) -> None:
        self.day = day
        self.late: dict[str, Forecast] = {}
        self._forecaster = Forecaster(day.timetable, watched, day.rules.patience_s)
        self._in_force = InForce(day)
        self._now_s = self._more_late = 0
        self._as_of: object = None
        self._view: OutlookView | None = None

    def advance(self, berths: Mapping[str, str], now_s: int, actuals: int) -> None:
        """`actuals` differs after any actual time has changed."""
        if self._as_of != (as_of := (now_s, revision := self.day.timetable.revision, actuals)):
            late, self._more_late = self._forecaster.late(revision, berths, now_s)
            self.late = {one.key: one for one in late}
            self._now_s, self._as_of, self._view = now_s, as_of, None

    def view(self) -> OutlookView:
        self._view = self._view or self._made()
        return self._view

    def _made(self) -> OutlookView:
        now_s, planned = self._now_s, self._in_force.conflicts(self._now_s)
        found = sorted(
            (self._by_lateness() | planned).items(),
            key=lambda one: (1, -one[1].from_s) if one[1].until_s < now_s else (0, one[1].from_s),
        )
        return OutlookView(
            version=self.day.version,
            now_s=now_s,
            late=[
                LateTrain(
                    id=one.key,
                    state=one.state,
                    late_s=one.late_s,
                    place=list(one.place),
                    since_s=one.since_s,
                    berth=one.berth,
                    forecast=list(one.calls),
                )
                for one in self.late.values()
            ],
            more_late=self._more_late,
            conflicts=[
                ConflictView.model_validate(
                    vars(one)
                    | {"trains": [*one.trains], "place": [*one.place]}
                    | {"by_lateness": key not in planned}
                )
                for key, one in found[:MOST_CONFLICTS_SHOWN]
            ],
            more_conflicts=max(0, len(found) - MOST_CONFLICTS_SHOWN),
            unchecked=len(self._in_force.unchecked),
        )

    def _by_lateness(self) -> dict[object, Conflict]:
        """A train that may be anywhere, or nowhere, conflicts with none."""
        timetable = self.day.timetable
        ahead = {k: None if f.doubtful else f.ahead(self._now_s) for k, f in self.late.items()}
        found = Finder(timetable, self.day.rules, ahead).among(ahead) if ahead else {}
        return {key: one for key, one in found.items() if stands(timetable, one)}
