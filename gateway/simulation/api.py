"""Works the simulated world from the console. With real hardware, every request gets 409."""

from pathlib import Path

from fastapi import APIRouter

from gateway.base.accounts.access import Operator, Viewer
from gateway.base.control_link import ControlLink
from gateway.control.socket.protocol import Note
from gateway.simulation import remote
from gateway.simulation.actions import Action


def simulation_api(folder: Path, link: ControlLink) -> APIRouter:
    router = APIRouter(prefix="/simulation", tags=["simulation"])

    @router.get("/actions")
    async def list_actions(_: Viewer) -> list[Action]:
        return await remote.list_actions(folder)

    @router.post("/actions/{action:path}")
    async def perform(action: str, caller: Operator) -> list[Action]:
        """A lasting fault is turned on, or off again."""
        actions = await remote.perform(folder, action[:200])
        link.post(Note("simulation", action, "", caller.who))
        return actions

    return router
