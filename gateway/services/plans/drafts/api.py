"""Each desk's draft and locks."""

import hashlib
import re
from collections.abc import Callable
from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from gateway.base.accounts.access import COOKIE, Admin, Dispatcher, Viewer, address_of, keep_cookie
from gateway.base.accounts.roles import Caller
from gateway.base.errors import UnknownError
from gateway.base.http.message import Message
from gateway.services.plans.board import Board
from gateway.services.plans.drafts import handover
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.draft import Change
from gateway.services.plans.drafts.edits import Edit, Key, Window
from gateway.services.plans.drafts.locks import Desk
from gateway.services.plans.service import PlanService
from gateway.services.plans.views import DraftView

DESK_COOKIE = "fumikiri_desk"
_DESK_ID = r"^[A-Za-z0-9_-]{1,40}$"
_LONGEST_COOKIE_S = 400 * 24 * 3600

When = Annotated[date | None, Query(alias="date", description="Left out, the running day.")]
WithDraft = Annotated[bool, Query(description="The draft goes too, with all its locks.")]
Seat = Callable[[Caller], Desk]


class TrainLock(Message):
    train: Key


async def _seat(
    request: Request,
    response: Response,
    desk: Annotated[str, Query(max_length=40, description="Shown on its locks.")] = "",
    desk_id: Annotated[
        str | None, Query(pattern=_DESK_ID, description="For several desks with one token.")
    ] = None,
) -> Seat:
    """A browser is a desk. Its cookie outlasts the session, so its draft is there next time."""

    def desk_of(caller: Caller) -> Desk:
        key = desk_id or ""
        if not (key or caller.is_token):
            if not re.fullmatch(_DESK_ID, key := request.cookies.get(DESK_COOKIE, "")):
                session = request.cookies[COOKIE].encode(errors="replace")
                key = hashlib.sha256(b"desk " + session).hexdigest()[:12]
            keep_cookie(request, response, DESK_COOKIE, key, _LONGEST_COOKIE_S)
        unnamed = desk_id or (f"desk {key[:4]}, " * bool(key) + address_of(request))
        return Desk(caller.who, key, desk.strip() or unnamed)

    return desk_of


async def _dispatchers(caller: Dispatcher, seat: Annotated[Seat, Depends(_seat)]) -> Desk:
    return seat(caller)


async def _admins(caller: Admin, seat: Annotated[Seat, Depends(_seat)]) -> Desk:
    return seat(caller)


OwnDesk = Annotated[Desk, Depends(_dispatchers)]
AdminsDesk = Annotated[Desk, Depends(_admins)]


def drafts_api(service: PlanService) -> APIRouter:
    router = APIRouter()

    async def then_show(
        desk: Desk, when: date | None, action: Callable[[Day, float], Change] | None
    ) -> DraftView:
        return await service.at_desk(
            desk, when, action, lambda day: DraftView.of(day, desk.key, day.draft(desk.key))
        )

    @router.get("/drafts/{holder}")
    async def show_submitted(holder: str, _: Viewer, when: When = None) -> DraftView:
        """`holder` is a draft's `owner`, or an account."""

        def view(day: Day) -> DraftView:
            for owner in (holder, *(k for k in day.drafts if day.desk_of(k).who == holder)):
                if day.draft(owner).submitted:
                    return DraftView.of(day, owner, day.draft(owner))
            raise UnknownError("they have no submitted draft")

        return await service.read(view, when)

    @router.get("/draft")
    async def show_own(desk: OwnDesk, when: When = None) -> DraftView:
        return await then_show(desk, when, None)

    @router.post("/draft/preview")
    async def preview(edit: Edit, desk: OwnDesk, when: When = None) -> DraftView:
        """The draft as it would be with that edit. Nothing is kept."""

        def view(day: Day) -> DraftView:
            shown = DraftView.of(day, desk.key, day.preview(desk, edit))
            return shown.model_copy(update={"refused_for": day.in_the_way_of(desk, edit)})

        return await service.at_desk(desk, when, None, view)

    @router.post("/draft/edits")
    async def add_edit(edit: Edit, desk: OwnDesk, when: When = None) -> DraftView:
        """It is refused if it touches another desk's lock."""
        return await then_show(desk, when, lambda day, now_s: day.edit(desk, edit, now_s))

    @router.post("/draft/submit")
    async def submit(desk: OwnDesk, when: When = None) -> DraftView:
        """Takes every lock that it needs, or none, and shows the draft to the others."""
        return await then_show(desk, when, lambda day, now_s: day.submit(desk, now_s))

    @router.post("/draft/resume")
    async def resume(owner: Key, desk: OwnDesk, when: When = None) -> DraftView:
        """Fetches a draft with no lock in force, which this account left at another desk."""
        return await then_show(desk, when, lambda day, _: handover.resume(day, desk, owner))

    @router.post("/draft/{verb}")
    async def work_draft(
        verb: Literal["undo", "refresh", "rework", "commit", "discard", "stay"],
        desk: OwnDesk,
        when: When = None,
    ) -> DraftView:
        """`refresh` redoes the edits on the plan as it now is. `stay` keeps the locks alive."""
        return await then_show(desk, when, lambda day, now_s: getattr(day, verb)(desk, now_s))

    _add_locks(router, service)
    return router


def _add_locks(router: APIRouter, service: PlanService) -> None:
    @router.post("/locks")
    async def take_lock(given: TrainLock | Window, desk: OwnDesk, when: When = None) -> Board:
        what = given.train if isinstance(given, TrainLock) else given
        await service.at_desk(
            desk, when, lambda d, now_s: d.lock(desk, what, now_s), lambda _: None
        )
        return service.board()

    @router.delete("/locks/{lock}", status_code=204)
    async def give_up_lock(lock: str, desk: OwnDesk) -> None:
        await service.on_lock(desk, lock, lambda day, now_s: day.unlock(desk, lock, now_s))

    @router.post("/locks/{lock}/prompt", status_code=204)
    async def prompt_holder(lock: str, desk: OwnDesk) -> None:
        """Asks for it. Its holder answers with `hand-over` or `keep`."""
        await service.on_lock(desk, lock, lambda day, _: handover.ask(day, desk, lock))

    @router.post("/locks/{lock}/keep", status_code=204)
    async def keep_lock(lock: str, desk: OwnDesk) -> None:
        await service.on_lock(desk, lock, lambda day, s: handover.keep(day, desk, lock, s))

    @router.post("/locks/{lock}/hand-over", status_code=204)
    async def hand_lock_over(lock: str, desk: OwnDesk, draft: WithDraft = False) -> None:
        """To the desk that is asking for it."""
        await service.on_lock(desk, lock, lambda d, s: handover.hand_over(d, desk, lock, draft, s))

    @router.post("/locks/{lock}/take-over", status_code=204)
    async def take_lock_over(lock: str, desk: AdminsDesk, draft: WithDraft = False) -> None:
        await service.on_lock(desk, lock, lambda d, s: handover.take_over(d, desk, lock, draft, s))

    @router.post("/locks/{lock}/break", status_code=204)
    async def break_lock(lock: str, desk: AdminsDesk) -> None:
        await service.on_lock(desk, lock, lambda day, now_s: day.break_lock(desk.who, lock, now_s))
