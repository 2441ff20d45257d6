"""The site's state, and commands to its crossings."""

from collections.abc import Callable, Mapping

from fastapi import APIRouter, Request

from gateway.base.accounts.access import Operator, Viewer
from gateway.base.accounts.roles import Caller
from gateway.base.commands import Accepted, Command, give
from gateway.base.control_link import ControlLink
from gateway.base.errors import UnknownError
from gateway.base.http.feed import EventStream, Feed
from gateway.services.console.picture import Picture, picture_of
from statemachines.wiring.station.locks import Locks

PUSH_GAP_S = 0.01


def console_api(
    locks: Locks, link: ControlLink, berths: Mapping[str, str], stopping: Callable[[], bool]
) -> APIRouter:
    router = APIRouter(tags=["console"])
    feed = Feed(
        "status",
        lambda: picture_of(locks, link.status, berths).model_dump_json(),
        stopping,
        PUSH_GAP_S,
    )
    link.on_status.append(lambda _: feed.changed())

    async def to_crossing(name: str, verb: str, caller: Caller, given: Command | None) -> Accepted:
        if name not in locks.site.crossings:
            raise UnknownError(f"there is no crossing '{name[:64]}'")
        return await give(link, name, verb, caller, given)

    @router.get("/status")
    async def status(_: Viewer) -> Picture:
        return picture_of(locks, link.status, berths)

    @router.get("/events", response_class=EventStream, status_code=200)
    async def events(_: Viewer, request: Request) -> EventStream:
        """`status` events, on each change and about twice a second. Silence is lost contact."""
        return feed.open(request)

    @router.post("/crossings/{crossing}/emergency")
    async def emergency(crossing: str, caller: Operator, given: Command | None = None) -> Accepted:
        """Drops PBR. The stop signal is on only once the status shows `chain: signalling`."""
        return await to_crossing(crossing, "notify", caller, given)

    @router.post("/crossings/{crossing}/reset")
    async def reset(crossing: str, caller: Operator, given: Command | None = None) -> Accepted:
        """Resets an emergency or a vanished train. A refusal is 409, with the reason."""
        return await to_crossing(crossing, "reset", caller, given)

    @router.post("/crossings/{crossing}/close")
    async def close(crossing: str, caller: Operator, given: Command | None = None) -> Accepted:
        """Holds the road closed for maintenance."""
        return await to_crossing(crossing, "close", caller, given)

    @router.post("/crossings/{crossing}/release")
    async def release(crossing: str, caller: Operator, given: Command | None = None) -> Accepted:
        """Ends that hold."""
        return await to_crossing(crossing, "release", caller, given)

    return router
