"""Works the simulated world from another process, through a socket in the state folder."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Protocol

from gateway.control.state.state_folder import socket_address
from gateway.simulation.actions import Action, ActionRefusedError

__all__ = ["Action", "ActionRefusedError", "list_actions", "offering", "perform", "running"]

SOCKET = "simulation.sock"
PATIENCE_S = 3.0
MOST_REPLY_BYTES = 4 * 2**20


class Worked(Protocol):
    def actions(self) -> list[Action]: ...

    def perform(self, action_id: str) -> None: ...


async def running(folder: Path) -> bool:
    with suppress(ActionRefusedError):
        await list_actions(folder)
        return True
    return False


async def list_actions(folder: Path) -> list[Action]:
    return await _ask(folder, None)


async def perform(folder: Path, action_id: str) -> list[Action]:
    """Returns the actions as they then stand. Raises ActionRefusedError, which says why."""
    return await _ask(folder, action_id)


async def _ask(folder: Path, action_id: str | None) -> list[Action]:
    try:
        async with asyncio.timeout(PATIENCE_S):
            with socket_address(folder / SOCKET) as address:
                reader, writer = await asyncio.open_unix_connection(address, limit=MOST_REPLY_BYTES)
            with closing(writer):
                writer.write(json.dumps(action_id).encode() + b"\n")
                reply = json.loads(await reader.readline())
    except (OSError, ValueError):
        raise ActionRefusedError("the simulation is not running") from None
    if reply["refusal"]:
        raise ActionRefusedError(reply["refusal"])
    return [Action(**action) for action in reply["actions"]]


@asynccontextmanager
async def offering(world: Worked, folder: Path) -> AsyncIterator[None]:
    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with closing(writer), suppress(OSError, ValueError):
            action_id, refusal = json.loads(await reader.readline()), None
            try:
                if action_id is not None:
                    world.perform(str(action_id))
            except ActionRefusedError as error:
                refusal = str(error)
            reply = {"refusal": refusal, "actions": [asdict(a) for a in world.actions()]}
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
        server.close()
        path.unlink(missing_ok=True)
