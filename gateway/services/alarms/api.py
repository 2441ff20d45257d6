"""The list of alarms, and what an operator or an admin can do with one."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Path, Request
from pydantic import Field, TypeAdapter

from gateway.base.accounts.access import Admin, Operator, Viewer
from gateway.base.accounts.roles import Caller
from gateway.base.commands import Accepted, Command, Reasoned, give
from gateway.base.control_link import ControlLink
from gateway.base.http.feed import EventStream, Feed
from gateway.control.socket import protocol
from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import LONGEST_SHELF_S, MOST_REASON_LETTERS, Status
from gateway.control.state.alarm_store import AlarmRecord
from gateway.services.alarms.views import ListedAlarm, Wording
from statemachines.wiring.station.locks import Locks

PUSH_GAP_S = 0.1

Key = Annotated[str, Path(max_length=200, description="The alarm's `subject/name`.")]
_LIST: TypeAdapter[list[ListedAlarm] | None] = TypeAdapter(list[ListedAlarm] | None)


class Explained(Command):
    reason: str = Field(max_length=MOST_REASON_LETTERS, pattern=r"\S")
    """Why, for the journal and the next signaller."""


class Shelving(Explained):
    seconds: float = Field(gt=0, le=LONGEST_SHELF_S)
    """After this it comes back by itself, if its cause stands."""


class _Changes:
    """Most statuses bring no news of any alarm, and need wake no page."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._last: list[AlarmRecord] | None = None

    def take(self, status: Status | None) -> None:
        if (now := status.annunciated if status else None) != self._last:
            self._last = now
            self._feed.changed()


def alarm_api(locks: Locks, link: ControlLink, stopping: Callable[[], bool]) -> APIRouter:
    router, wording = APIRouter(prefix="/alarms", tags=["alarms"]), Wording(locks)

    def current() -> list[ListedAlarm] | None:
        return wording.listed(link.status.annunciated) if link.status else None

    feed = Feed("alarms", lambda: _LIST.dump_json(current()).decode(), stopping, PUSH_GAP_S)
    link.on_status.append(_Changes(feed).take)

    async def put_aside(key: str, verb: str, caller: Caller, given: Explained) -> Accepted:
        said = Reasoned(id=given.id, as_of=given.as_of, reason=given.reason)
        for_s = given.seconds if isinstance(given, Shelving) else 0
        return await give(link, key, verb, caller, said, for_s)

    @router.get("")
    async def alarms(_: Viewer) -> list[ListedAlarm]:
        """Every alarm that is not normal, the most urgent first. 503 if control cannot be heard."""
        if (found := current()) is None:
            raise ControlUnreachableError("control is not answering, so the alarms are unknown")
        return found

    @router.get("/events", response_class=EventStream, status_code=200)
    async def events(_: Viewer, request: Request) -> EventStream:
        """`alarms` events with that list, or with null while it is unknown."""
        return feed.open(request)

    @router.post("/{key:path}/acknowledge")
    async def acknowledge(key: Key, caller: Operator, given: Command | None = None) -> Accepted:
        """It stays listed until its cause has gone. One that has `returned` leaves the list."""
        return await give(link, key, protocol.ACKNOWLEDGE, caller, given)

    @router.post("/{key:path}/shelve")
    async def shelve(key: Key, caller: Operator, given: Shelving) -> Accepted:
        """Keeps it quiet for a time. A critical one is refused."""
        return await put_aside(key, protocol.SHELVE, caller, given)

    @router.post("/{key:path}/unshelve")
    async def unshelve(key: Key, caller: Operator, given: Command | None = None) -> Accepted:
        return await give(link, key, protocol.UNSHELVE, caller, given)

    @router.post("/{key:path}/take-out-of-service")
    async def take_out_of_service(key: Key, caller: Admin, given: Explained) -> Accepted:
        """Keeps it quiet with no time limit, also before it arises. A critical one is refused."""
        return await put_aside(key, protocol.REMOVE, caller, given)

    @router.post("/{key:path}/return-to-service")
    async def return_to_service(key: Key, caller: Admin, given: Command | None = None) -> Accepted:
        return await give(link, key, protocol.RESTORE, caller, given)

    return router
