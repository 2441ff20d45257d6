"""A real gateway process, started for a demo."""

import asyncio
import json
import re
import secrets
import urllib.request
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from gateway.base.accounts import passwords
from gateway.base.accounts.roles import Role
from gateway.base.accounts.store import DEMO_ACCOUNT, Accounts
from gateway.base.background import Job, in_background
from gateway.control.process.interpreter import RUN_MODULE

LOG = "gateway.log"
LOOK_S = 0.1
PATIENCE_S = 1.0


class DemoError(Exception):
    """The gateway would not run. Its text is what the gateway said."""


@dataclass(frozen=True)
class GatewayProcess:
    process: asyncio.subprocess.Process
    folder: Path

    async def address(self) -> str:
        """Waits until the gateway answers there. It listens some seconds before that."""
        while True:
            if said := re.search(r"listening on (\S+)\n", self._log()):
                health = urllib.request.Request(f"{said[1]}/healthz")
                if await asyncio.to_thread(answers, health):
                    return said[1]
            with suppress(TimeoutError):
                await asyncio.wait_for(self.process.wait(), LOOK_S)
                raise DemoError(self._log()[-2000:].strip())

    async def ended(self) -> None:
        # Ctrl-C reaches the gateway too, which then ends with status 0.
        if await self.process.wait() != 0:
            raise DemoError(self._log()[-2000:].strip())

    def _log(self) -> str:
        return (self.folder / LOG).read_text(errors="replace")


@asynccontextmanager
async def running_gateway(
    site_file: Path, folder: Path, address: str
) -> AsyncIterator[GatewayProcess]:
    command = [*RUN_MODULE, "gateway", "run", site_file, "--state", folder, "--listen", address]
    with (folder / LOG).open("wb") as log:
        process = await asyncio.create_subprocess_exec(
            *map(str, command), stdin=asyncio.subprocess.DEVNULL, stdout=log, stderr=log
        )
    try:
        yield GatewayProcess(process, folder)
    finally:
        with suppress(ProcessLookupError):
            process.terminate()
        await process.wait()


def answers(request: urllib.request.Request) -> bool:
    """Whether the gateway takes it."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with suppress(OSError), direct.open(request, timeout=PATIENCE_S):
        return True
    return False


async def posted(url: str, token: str, path: str, body: object = None) -> bool:
    """Whether the gateway's API takes it."""
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    request = urllib.request.Request(f"{url}/api/v1/{path}", json.dumps(body).encode(), headers)
    return await asyncio.to_thread(answers, request)


async def for_at_most(lasting_s: float | None, *jobs: Job) -> None:
    """Runs the jobs until one ends, or that time has passed."""
    timer = [asyncio.sleep(lasting_s)] if lasting_s else []
    async with in_background(*jobs, *timer) as tasks:
        for task in (await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED))[0]:
            task.result()


def add_demo_account(accounts: Accounts) -> str:
    """Returns its password, which is new in each run."""
    key = secrets.token_urlsafe(18)
    accounts.add(DEMO_ACCOUNT, Role.ADMIN, passwords.hashed(key), "demo")
    return key
