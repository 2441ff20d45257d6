"""The days, with each one's plan, outlook, history and exports."""

from datetime import UTC, date, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from gateway.base.accounts.access import Viewer
from gateway.base.http.feed import EventStream
from gateway.base.http.message import Message
from gateway.services.plans.board import Board
from gateway.services.plans.days.shelf import Shelf
from gateway.services.plans.drafts.api import When, drafts_api
from gateway.services.plans.drafts.edits import LATEST_S
from gateway.services.plans.outlook.outlook import OutlookView
from gateway.services.plans.realtime.changes import changes_as_updates
from gateway.services.plans.service import PlanService
from gateway.services.plans.views import PlanView
from specs.formats.timetables.export import as_gtfs, as_simple_table

_KINDS = {
    "gtfs.zip": "application/zip",
    "plan.csv": "text/csv",
    "changes.pb": "application/x-protobuf",
}


class Version(Message):
    version: int
    day: date | None
    who: str
    time: datetime
    edits: list[str]
    differences: list[str]


class StoredDay(Message):
    day: date
    version: int
    running: bool


def plan_api(service: PlanService) -> APIRouter:
    router = APIRouter(prefix="/plan", tags=["plan"])

    @router.get("")
    async def show_plan(
        _: Viewer, when: When = None, from_s: int = 0, until_s: int = LATEST_S
    ) -> PlanView:
        """The trains that run in that time, as planned or late, in seconds of the service day."""
        return await service.read(
            lambda day: PlanView.of(day, from_s, until_s, service.outlook(day).late.values()), when
        )

    @router.get("/days")
    async def list_days(_: Viewer) -> list[StoredDay]:
        def stored(shelf: Shelf) -> list[StoredDay]:
            running = shelf.calendar.running(service.clock())
            return [
                StoredDay(day=day, version=one.version, running=day == running)
                for day, one in shelf.calendar.days.items()
            ]

        return await service.in_turn(stored)

    @router.get("/outlook")
    async def show_outlook(_: Viewer, when: When = None) -> OutlookView:
        """The late trains with their forecasts, and the conflicts in the plan in force."""
        return await service.read(lambda day: service.outlook(day).view(), when)

    @router.get("/board")
    async def show_board(_: Viewer) -> Board:
        return service.board()

    @router.get("/events", response_class=EventStream, status_code=200)
    async def board_events(_: Viewer, request: Request) -> EventStream:
        """`board` events, on each change and twice a second."""
        return service.feed.open(request)

    @router.get("/history")
    async def history(
        _: Viewer,
        when: Annotated[date | None, Query(alias="date", description="Left out, all.")] = None,
        before: Annotated[int, Query(ge=0, le=2**62)] = 2**62,
        limit: Annotated[int, Query(ge=1, le=200)] = 50,
    ) -> list[Version]:
        return [
            Version(
                version=c.version,
                day=date.fromisoformat(day) if day else None,
                who=c.who,
                time=datetime.fromtimestamp(c.at_s, UTC),
                edits=c.edits,
                differences=c.differences,
            )
            for day, c in await service.ask(lambda store: store.history(before, limit, when))
        ]

    @router.get("/export/{name}", response_class=Response)
    async def export(
        name: Literal["gtfs.zip", "plan.csv", "changes.pb"], _: Viewer, when: When = None
    ) -> Response:
        """With no date, `changes.pb` has the running day's neighbours too."""

        def write(shelf: Shelf) -> bytes:
            day = shelf.day(when or shelf.running(service.clock()))
            if name != "changes.pb":
                return (as_gtfs if name == "gtfs.zip" else as_simple_table)(
                    day.timetable.official()
                )
            days = [day, *map(shelf.day, () if when else shelf.calendar.neighbours(day.date))]
            return changes_as_updates([one.timetable for one in days], service.clock())

        headers = {"Content-Disposition": f"attachment; filename={f'{when}-' * bool(when)}{name}"}
        return Response(await service.in_turn(write), media_type=_KINDS[name], headers=headers)

    router.include_router(drafts_api(service))
    return router
