"""The desk's HTTP handlers. With real hardware, every request gets 409."""

import asyncio
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Response

from gateway.base.accounts.access import Operator, Viewer
from gateway.base.accounts.roles import Caller
from gateway.base.control_link import ControlLink
from gateway.base.errors import RefusedError
from gateway.control.socket.protocol import Note
from gateway.simulation import remote
from gateway.simulation.desk.messages import (
    Catalogue,
    DeskView,
    DriverOrder,
    NewTrain,
    Request,
    Switch,
)
from specs.site import Site

# The journal reaches the disk a moment after the step.
JOURNAL_LAG_S = 0.3
_YAML = "application/yaml"


def desk_api(site: Site, folder: Path, link: ControlLink) -> APIRouter:
    router = APIRouter(prefix="/simulation", tags=["simulation"])
    links, recording = remote.links_of(site), asyncio.Lock()

    async def work(request: Request, what: str, caller: Caller) -> DeskView:
        view = await remote.ask_the_desk(folder, request, DeskView)
        link.post(Note("simulation", what, view.outcome.words if view.outcome else "", caller.who))
        return view

    @router.get("/catalogue")
    async def show_catalogue(_: Viewer) -> Catalogue:
        """Where trains can be added, and each part with what can be done to it."""
        return await remote.ask_the_desk(folder, Request(links=links, catalogue=True), Catalogue)

    @router.get("/desk")
    async def show_desk(_: Viewer) -> DeskView:
        return await remote.ask_the_desk(folder, Request(links=links), DeskView)

    @router.post("/trains")
    async def add_train(new: NewTrain, caller: Operator) -> DeskView:
        return await work(Request(links=links, add=new), "add a train", caller)

    @router.post("/trains/{train}")
    async def drive_train(train: int, order: DriverOrder, caller: Operator) -> DeskView:
        return await work(Request(links=links, drive=(train, order)), order.verb, caller)

    @router.post("/faults/{action:path}")
    async def switch_fault(action: str, switch: Switch, caller: Operator) -> DeskView:
        """Turns any action on or off. For a lasting one, a repeat does nothing."""
        request = Request(links=links, switch=(action[:200], switch.on))
        return await work(request, f"{action[:190]} {'on' if switch.on else 'off'}", caller)

    @router.post("/things-to-try/{thing}")
    async def try_out(thing: str, caller: Operator) -> DeskView:
        return await work(Request(links=links, try_out=thing[:64]), f"try {thing[:64]}", caller)

    @router.get("/scenario", response_class=Response, responses={200: {"content": {_YAML: {}}}})
    async def save_scenario(
        _: Viewer, name: Annotated[str, Query(max_length=200)] = ""
    ) -> Response:
        """What has happened, as a file for `fumikiri test --scenario`."""
        from gateway.simulation.desk.recording import recorded_scenario

        await remote.ask_the_desk(folder, Request(links=links), DeskView)
        if recording.locked():
            raise RefusedError("another scenario is being saved; try again in a moment")
        async with recording:
            await asyncio.sleep(JOURNAL_LAG_S)
            text = await asyncio.to_thread(recorded_scenario, site, folder, name)
        return Response(text, media_type=_YAML)

    return router
