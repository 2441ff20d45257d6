"""A centre's overview of its boxes, and route requests to them."""

import json
from collections.abc import Callable
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Request

from gateway.base.accounts.access import Operator, Viewer
from gateway.base.commands import Accepted, Command, require_fresh
from gateway.base.control_link import ControlLink
from gateway.base.errors import UnknownError
from gateway.base.http.feed import EventStream, Feed
from gateway.control.socket.protocol import Note
from gateway.services.mqtt.centre import Centre
from gateway.services.mqtt.messages import Picture

PUSH_GAP_S = 0.05


def centre_api(centre: Centre | None, link: ControlLink, stopping: Callable[[], bool]) -> APIRouter:
    router, boxes = APIRouter(prefix="/boxes", tags=["centre"]), centre.boxes if centre else {}
    # Each is written out once for each change, and not again for every other box's.
    texts = {name: f"{json.dumps(name)}:null" for name in boxes}
    feed = Feed("boxes", lambda: f"{{{','.join(texts.values())}}}", stopping, PUSH_GAP_S)

    def take(name: str, changed: bool) -> None:
        if changed:
            picture = boxes[name].picture
            texts[name] = f"{json.dumps(name)}:{picture.model_dump_json() if picture else 'null'}"
            feed.changed()

    if centre:
        centre.on_heard.append(take)

    @router.get("")
    async def list_boxes(_: Viewer) -> dict[str, Picture | None]:
        """One that is silent is null: all of it is unknown."""
        return {name: box.picture for name, box in boxes.items()}

    @router.get("/events", response_class=EventStream, status_code=200)
    async def box_events(_: Viewer, request: Request) -> EventStream:
        """`boxes` events, on each change and twice a second."""
        return feed.open(request)

    @router.post("/{box}/routes/{route}/{verb}")
    async def request_route(
        box: str,
        route: Annotated[str, Path(max_length=64)],
        verb: Literal["set", "cancel"],
        caller: Operator,
        given: Command | None = None,
    ) -> Accepted:
        """The box's own locking decides. A refusal is 409, with its reason."""
        if centre is None or box not in boxes:
            raise UnknownError(f"there is no box '{box[:64]}'")
        require_fresh(link, subject := f"box/{box}/route/{route}", verb, caller, given)
        link.post(Note(subject, f"{verb} requested", "", caller.who))
        return Accepted(remark=await centre.request(box, route, verb, caller.who))

    return router
