"""Works the simulated world from another process, through a socket in the state folder."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

from gateway.base.http.message import Message
from gateway.control.state.state_folder import socket_address
from gateway.simulation.actions import Action, ActionRefusedError
from gateway.simulation.desk.desk import Desk
from gateway.simulation.desk.messages import DeskView, Outcome, Request
from gateway.simulation.desk.parts import in_force
from gateway.simulation.desk.things_to_try import ThingsToTry
from specs.site import Site

__all__ = ["Action", "ActionRefusedError", "list_actions", "offering", "perform", "running"]

SOCKET = "simulation.sock"
PATIENCE_S = 3.0
MOST_REPLY_BYTES = 4 * 2**20


Answer = TypeVar("Answer", bound=Message)


async def running(folder: Path) -> bool:
    with suppress(ActionRefusedError):
        await list_actions(folder)
        return True
    return False


async def list_actions(folder: Path) -> list[Action]:
    return [Action(**action) for action in (await _ask(folder, None))["actions"]]


async def perform(folder: Path, action_id: str) -> list[Action]:
    """Returns the actions as they then stand. Raises ActionRefusedError, which says why."""
    return [Action(**action) for action in (await _ask(folder, action_id))["actions"]]


async def ask_the_desk(folder: Path, request: Request, answer: type[Answer]) -> Answer:
    """Raises ActionRefusedError, which says why."""
    return answer.model_validate((await _ask(folder, request.model_dump()))["answer"])


def links_of(site: Site) -> dict[str, str]:
    """A block link is left out: `simulate` may leave its far end to another gateway."""
    return {name: str(one.link) for name, one in site.panels.items() if not one.is_block_link}


async def _ask(folder: Path, asked: object) -> Any:
    try:
        async with asyncio.timeout(PATIENCE_S):
            with socket_address(folder / SOCKET) as address:
                reader, writer = await asyncio.open_unix_connection(address, limit=MOST_REPLY_BYTES)
            with closing(writer):
                writer.write(json.dumps(asked).encode() + b"\n")
                reply = json.loads(await reader.readline())
    except (OSError, ValueError):
        raise ActionRefusedError("the simulation is not running") from None
    if reply["refusal"]:
        raise ActionRefusedError(reply["refusal"])
    return reply


@asynccontextmanager
async def offering(desk: Desk, folder: Path) -> AsyncIterator[None]:
    things = ThingsToTry(desk, folder)

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with closing(writer), suppress(OSError, ValueError):
            try:
                reply = {
                    "refusal": None,
                    **_reply(desk, things, json.loads(await reader.readline())),
                }
            except ActionRefusedError as error:
                reply = {"refusal": str(error)}
            writer.write(json.dumps(reply).encode() + b"\n")

    path = folder / SOCKET
    await asyncio.to_thread(folder.mkdir, mode=0o750, parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    with socket_address(path) as address:
        server = await asyncio.start_unix_server(answer, address)
    path.chmod(0o600)
    try:
        yield
    finally:
        things.close()
        server.close()
        path.unlink(missing_ok=True)


def _reply(desk: Desk, things: ThingsToTry, asked: object) -> dict[str, object]:
    if not isinstance(asked, dict):
        if asked is not None:
            desk.perform(str(asked))
        return {"actions": [asdict(action) for action in desk.actions()]}
    request = Request.model_validate(asked)
    # A thing to try gives commands to the gateway, which must not be one with real devices.
    if request.links != links_of(desk.site):
        raise ActionRefusedError("the simulation does not stand behind this gateway's devices")
    if request.catalogue:
        return {"answer": desk.catalogue().model_dump()}
    outcome = _carry_out(desk, things, request)
    view = DeskView(
        trains=desk.drivers.trains(),
        in_force=list(in_force(desk.actions())),
        things_to_try=things.listed(),
        outcome=outcome,
    )
    return {"answer": view.model_dump()}


def _carry_out(desk: Desk, things: ThingsToTry, request: Request) -> Outcome | None:
    if request.add:
        return desk.add(request.add)
    if request.drive:
        return desk.drive(*request.drive)
    if request.switch:
        return desk.switch(*request.switch)
    return things.try_out(request.try_out) if request.try_out else None
