"""What tells the plan where trains are, and the switch for automatic route setting."""

import time
from typing import Annotated, Literal, Self

from fastapi import APIRouter, Body, Request
from pydantic import AwareDatetime, Field, model_validator

from gateway.base.accounts.access import Operator, Viewer
from gateway.base.control_link import ControlLink
from gateway.base.http.message import Message
from gateway.control.socket.protocol import Note
from gateway.services.plans.describer.berths import Told
from gateway.services.plans.service import PlanService

Word = Annotated[str, Field(min_length=1, max_length=64, pattern=r"^[^/]+$")]
_NEEDS = {
    "step": (True, True),
    "cancel": (True, False),
    "interpose": (False, True),
    "heartbeat": (False, False),
}
_PROTOBUF = {"requestBody": {"content": {"application/x-protobuf": {}}, "required": True}}


class BerthMessage(Message):
    type: Literal["step", "cancel", "interpose", "heartbeat"]
    area: Word | None = None
    """Left out for the site's own sections."""
    description: str = Field("", max_length=200)
    left: Word | None = Field(None, alias="from")
    entered: Word | None = Field(None, alias="to")
    time: AwareDatetime | None = None

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        if (bool(self.left), bool(self.entered)) != _NEEDS[self.type]:
            raise ValueError("a step has `from` and `to`, a cancel `from`, and an interpose `to`")
        if self.entered and not self.description:
            raise ValueError("it needs a `description`")
        return self


class Berths(Message):
    berths: dict[str, str]
    """Leaves out those of silent areas."""
    silent: list[str]


class Applied(Message):
    trains: int
    unknown_trips: list[str]
    unmatched_calls: int


def describer_api(service: PlanService, link: ControlLink) -> APIRouter:
    router, describer = APIRouter(tags=["plan"]), service.describer

    @router.get("/describer")
    async def show_berths(_: Viewer) -> Berths:
        silent = set(describer.silent(time.time()))
        known = {
            b: n
            for b, n in describer.berths.items()
            if (b.partition("/")[0] not in silent if "/" in b else link.status)
        }
        return Berths(berths=known, silent=sorted(silent))

    def take(one: BerthMessage, who: str) -> None:
        left, entered = (
            b and (f"{one.area}/{b}" if one.area else b) for b in (one.left, one.entered)
        )
        at_utc_s = one.time.timestamp() if one.time else time.time()
        describer.take(Told(one.area, one.description, left, entered, at_utc_s), time.time())
        if not one.area:
            link.post(Note(f"berth/{entered or left}", one.type, one.description, who))

    @router.post("/describer/messages", status_code=204)
    async def tell_describer(
        messages: Annotated[list[BerthMessage], Body(max_length=500)], caller: Operator
    ) -> None:
        """In order. One that is refused ends the batch; those before it stand."""
        try:
            for one in messages:
                take(one, caller.who)
        finally:
            await service.keep_line()  # A train that a restart forgot would warn nobody.

    @router.post("/plan/trip-updates", openapi_extra=_PROTOBUF)
    async def take_trip_updates(request: Request, caller: Operator) -> Applied:
        """A GTFS-Realtime message."""
        found = await service.take_updates(await request.body())
        detail = f"for {found.trains} trains, and {len(found.unknown_trips)} unknown trips"
        link.post(Note("plan", "trip updates", detail, caller.who))
        return Applied(
            trains=found.trains,
            unknown_trips=found.unknown_trips,
            unmatched_calls=found.unmatched_calls,
        )

    @router.post("/route-setting/{switch}", status_code=204)
    async def switch_route_setting(switch: Literal["on", "off"], caller: Operator) -> None:
        service.automatic = switch == "on"
        service.feed.changed()
        link.post(Note("route setting", switch, "", caller.who))
        await service.keep_line()

    return router
