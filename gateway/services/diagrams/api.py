"""Each machine's diagram, for a page to light."""

import asyncio

from fastapi import APIRouter, HTTPException, Response

from gateway.base.accounts.access import Viewer
from gateway.base.errors import UnknownError
from gateway.control.process.interpreter import RUN_MODULE
from statemachines.catalogue import tables


class Picture(Response):
    media_type = "image/svg+xml"


def diagram_api() -> APIRouter:
    router, drawing = APIRouter(tags=["console"]), asyncio.Lock()
    drawn: dict[str, bytes] = {}

    @router.get("/diagrams/{table}", response_class=Picture)
    async def diagram(table: str, _: Viewer) -> Picture:
        """Each state has the class `state-NAME`."""
        if table not in tables():
            raise UnknownError(f"there is no machine '{table[:64]}'")
        async with drawing:
            if table not in drawn:
                drawn[table] = await _draw(table)
        return Picture(drawn[table])

    return router


async def _draw(table: str) -> bytes:
    """In a process of its own: Graphviz would hold this one up, and a notification with it."""
    command = [*RUN_MODULE, "gateway", "diagram", table, "--format", "svg"]
    pipe = asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        *command, stdin=asyncio.subprocess.DEVNULL, stdout=pipe, stderr=pipe
    )
    picture, complaint = await process.communicate()
    if process.returncode:
        raise HTTPException(503, f"it cannot be drawn: {complaint.decode(errors='replace')[-200:]}")
    return picture
