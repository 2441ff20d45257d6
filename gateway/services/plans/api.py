"""The plan, drafts and locks."""

import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from gateway.base.accounts.access import Admin, Dispatcher, Viewer, address_of
from gateway.base.errors import UnknownError
from gateway.base.http.feed import EventStream
from gateway.base.http.message import Message
from gateway.services.plans import realtime
from gateway.services.plans.drafts.desk import Change, Desk
from gateway.services.plans.drafts.edits import LATEST_S, Edit, Key, Window
from gateway.services.plans.outlook.outlook import OutlookView
from gateway.services.plans.service import PlanService
from gateway.services.plans.views import Board, DraftView, PlanView
from specs.formats.timetables.export import as_gtfs, as_simple_table

_EXPORTS: dict[str, tuple[str, Callable[[Desk], bytes]]] = {
    "gtfs.zip": ("application/zip", lambda desk: as_gtfs(desk.timetable.plan)),
    "plan.csv": ("text/csv", lambda desk: as_simple_table(desk.timetable.plan)),
    "changes.pb": (
        "application/x-protobuf",
        lambda d: realtime.changes_as_updates(d.timetable, time.time()),
    ),
}


class TrainLock(Message):
    train: Key


class Version(Message):
    version: int
    who: str
    time: datetime
    edits: list[str]
    differences: list[str]


async def _desk_name(
    request: Request,
    desk: Annotated[str, Query(max_length=40, description="Shown on its locks.")] = "",
) -> str:
    return desk.strip() or address_of(request)


DeskName = Annotated[str, Depends(_desk_name)]


def plan_api(service: PlanService) -> APIRouter:
    router = APIRouter(prefix="/plan", tags=["plan"])

    async def then_show(who: str, action: Callable[[Desk, float], Change]) -> DraftView:
        await service.act(action)
        return await service.read(lambda desk: DraftView.of(desk, who, desk.draft(who)))

    @router.get("")
    async def show_plan(_: Viewer, from_s: int = 0, until_s: int = LATEST_S) -> PlanView:
        """The trains that run in that time, as planned or late, in seconds of the service day."""
        return await service.read(
            lambda desk: PlanView.of(desk, from_s, until_s, service.outlook(desk).late.values())
        )

    @router.get("/outlook")
    async def show_outlook(_: Viewer) -> OutlookView:
        """The late trains with their forecasts, and the conflicts in the plan in force."""
        return await service.read(lambda desk: service.outlook(desk).view())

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
        before: Annotated[int, Query(ge=0, le=2**62)] = 2**62,
        limit: Annotated[int, Query(ge=1, le=200)] = 50,
    ) -> list[Version]:
        return [
            Version(
                version=c.version,
                who=c.who,
                time=datetime.fromtimestamp(c.at_s, UTC),
                edits=c.edits,
                differences=c.differences,
            )
            for c in await service.ask(lambda store: store.history(before, limit))
        ]

    @router.get("/export/{name}", response_class=Response)
    async def export(name: Literal["gtfs.zip", "plan.csv", "changes.pb"], _: Viewer) -> Response:
        kind, write = _EXPORTS[name]
        headers = {"Content-Disposition": f"attachment; filename={name}"}
        return Response(await service.read(write), media_type=kind, headers=headers)

    @router.get("/drafts/{holder}")
    async def show_submitted(holder: str, _: Viewer) -> DraftView:
        def view(desk: Desk) -> DraftView:
            if not desk.draft(holder).submitted:
                raise UnknownError("they have no submitted draft")
            return DraftView.of(desk, holder, desk.draft(holder))

        return await service.read(view)

    @router.get("/draft")
    async def show_own(caller: Dispatcher) -> DraftView:
        return await service.read(lambda d: DraftView.of(d, caller.who, d.draft(caller.who)))

    @router.post("/draft/preview")
    async def preview(edit: Edit, caller: Dispatcher) -> DraftView:
        """The draft as it would be with that edit. Nothing is kept."""

        def view(desk: Desk) -> DraftView:
            draft = desk.edit(caller.who, edit, time.time()).drafts[caller.who]
            return DraftView.of(desk, caller.who, draft)

        return await service.read(view)

    @router.post("/draft/edits")
    async def add_edit(edit: Edit, caller: Dispatcher) -> DraftView:
        return await then_show(caller.who, lambda desk, now_s: desk.edit(caller.who, edit, now_s))

    @router.post("/draft/submit")
    async def submit(caller: Dispatcher, name: DeskName) -> DraftView:
        """Takes every lock that it needs, or none, and shows the draft to the others."""
        return await then_show(caller.who, lambda desk, now_s: desk.submit(caller.who, name, now_s))

    @router.post("/draft/{verb}")
    async def work_draft(
        verb: Literal["undo", "refresh", "rework", "commit", "discard", "stay"], caller: Dispatcher
    ) -> DraftView:
        """`refresh` redoes the edits on the plan as it now is. `stay` keeps the locks alive."""
        return await then_show(
            caller.who, lambda desk, now_s: getattr(desk, verb)(caller.who, now_s)
        )

    @router.post("/locks")
    async def take_lock(given: TrainLock | Window, caller: Dispatcher, name: DeskName) -> Board:
        what = given.train if isinstance(given, TrainLock) else given
        await service.act(lambda desk, now_s: desk.lock(caller.who, name, what, now_s))
        return service.board()

    @router.delete("/locks/{lock}", status_code=204)
    async def give_up_lock(lock: str, caller: Dispatcher) -> None:
        await service.act(lambda desk, now_s: desk.unlock(caller.who, lock, now_s))

    @router.post("/locks/{lock}/prompt", status_code=204)
    async def prompt_holder(lock: str, caller: Dispatcher) -> None:
        await service.act(lambda desk, now_s: desk.prompt(caller.who, lock, now_s))

    @router.post("/locks/{lock}/break", status_code=204)
    async def break_lock(lock: str, caller: Admin) -> None:
        await service.act(lambda desk, now_s: desk.break_lock(caller.who, lock, now_s))

    return router
