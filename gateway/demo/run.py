"""`fumikiri demo`: the example site, simulated, with a real gateway process running it."""

import asyncio
import re
import secrets
import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.text import Text

from gateway.base.accounts import passwords
from gateway.base.accounts.roles import Role
from gateway.base.accounts.store import DEMO_ACCOUNT, Accounts
from gateway.base.background import until_stopped
from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Filter, Record, read_journal
from gateway.control.process.interpreter import RUN_MODULE
from gateway.demo.timetable import demo_plan, run_service
from gateway.services.plans.store import Plans
from gateway.simulation import remote, traffic, view
from gateway.simulation.stage import Stage, staged
from specs.errors import InputError
from specs.examples import DEMO_SITE
from specs.formats.timetables.plan import Plan
from specs.site_file import load_site

EMERGENCY_S = 3.0
FIRST_TRAIN_S = 8.0
FRAME_S = 0.1
LINES_KEPT = 12
_TOLD_MACHINES = ("crossing/", "relay-chain/", "signal/")
_TOLD = {Kind.TRANSITION, Kind.ALARM, Kind.WARNING_TIME}


class DemoError(Exception):
    """The gateway would not run. Its text is what the gateway said."""


async def run_demo(folder: Path, address: str, lasting_s: float | None) -> None:
    site = load_site(DEMO_SITE)
    async with staged(site, free_ports=True) as stage, remote.offering(stage, folder):
        text = DEMO_SITE.read_text(encoding="utf-8")
        for name, panel in site.panels.items():
            text = text.replace(str(panel.link), str(stage.site.panels[name].link))
        site_file = folder / "site.yaml"
        site_file.write_text(text, encoding="utf-8")
        plan = demo_plan(site, time.time() + FIRST_TRAIN_S)
        key, token = _prepare(folder, plan)
        async with _gateway(site_file, folder, ["--listen", address]) as process:
            url = await _address(process, folder)
            link = f"{url}/demo?key={key}"
            heading = [
                Text(f"Fumikiri demo: {site.name}. Ctrl-C ends it.", "bold"),
                Text.assemble("Open ", (link, "underline")),
            ]
            jobs = [
                _script(stage, plan, url, token),
                _show(stage, folder, heading),
                _ended(process, folder),
            ]
            await until_stopped(*jobs, *([asyncio.sleep(lasting_s)] if lasting_s else []))


@asynccontextmanager
async def _gateway(
    site_file: Path, folder: Path, options: list[str]
) -> AsyncIterator[asyncio.subprocess.Process]:
    command = [*RUN_MODULE, "gateway", "run", site_file, "--state", folder, *options]
    with (folder / "gateway.log").open("wb") as log:
        process = await asyncio.create_subprocess_exec(
            *map(str, command), stdin=asyncio.subprocess.DEVNULL, stdout=log, stderr=log
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            process.terminate()
        await process.wait()


def _prepare(folder: Path, plan: Plan) -> tuple[str, str]:
    """Returns the account's password and the describer's token, which are new in each run."""
    key = secrets.token_urlsafe(18)
    with closing(Accounts(folder)) as accounts, closing(Plans(folder)) as plans:
        plans.put(plan, "demo", time.time())
        accounts.add(DEMO_ACCOUNT, Role.ADMIN, passwords.hashed(key), "demo")
        return key, accounts.add_token("describer", Role.OPERATOR, "demo")


async def _address(process: asyncio.subprocess.Process, folder: Path) -> str:
    """Waits for the gateway to say where it listens."""
    while not (said := re.search(r"listening on (\S+)\n", _log(folder))):
        with suppress(TimeoutError):
            await asyncio.wait_for(process.wait(), FRAME_S)
            raise DemoError(_log(folder)[-2000:].strip())
    return said[1]


def _log(folder: Path) -> str:
    return (folder / "gateway.log").read_text(errors="replace")


async def _ended(process: asyncio.subprocess.Process, folder: Path) -> None:
    # Ctrl-C reaches the gateway too, which then ends with status 0.
    if await process.wait() != 0:
        raise DemoError(_log(folder)[-2000:].strip())


async def _script(stage: Stage, plan: Plan, url: str, token: str) -> None:
    emergency = traffic.show_an_emergency(stage.world, EMERGENCY_S)
    await asyncio.gather(emergency, run_service(stage.world.railway, plan, url, token))
    await asyncio.Future()


async def _show(stage: Stage, folder: Path, heading: list[Text]) -> None:
    console, last_id = Console(highlight=False), 0
    told: deque[Text] = deque(maxlen=LINES_KEPT)

    def frame() -> RenderableType:
        scene = view.picture(stage.world, min(console.width, 100))
        return Group(*heading, Text(), scene, Text(), *told)

    live = Live(console=console, auto_refresh=False)
    if console.is_terminal:
        live.start()
    else:
        console.print(*heading, sep="\n", soft_wrap=True)
    try:
        while True:
            with suppress(InputError):  # The gateway has not made its journal yet.
                for record in read_journal(folder, Filter(_TOLD, after_id=last_id)):
                    last_id = record.id
                    if line := _words(record):
                        told.append(line)
                        if not console.is_terminal:
                            console.print(line, soft_wrap=True)
            if console.is_terminal:
                live.update(frame(), refresh=True)
            await asyncio.sleep(FRAME_S)
    finally:
        live.stop()


def _words(record: Record) -> Text | None:
    entry, style = record.entry, ""
    if entry.kind is Kind.ALARM:
        raised = entry.value == "raised"
        said = f"alarm {entry.subject}: {entry.detail if raised else 'cleared'}"
        style = "red" if raised else ""
    elif entry.kind is Kind.WARNING_TIME:
        said = f"{entry.subject}: {entry.value} {entry.detail}"
    elif entry.subject.startswith(_TOLD_MACHINES):
        said = f"{entry.subject} {entry.value}: {entry.detail}"
    else:
        return None
    return Text.assemble((f"{record.time[11:19]} ", "dim"), (said, style), no_wrap=True)
