"""`fumikiri demo`: the example site, simulated, with a real gateway process running it."""

import asyncio
import time
from collections import deque
from contextlib import closing, suppress
from pathlib import Path

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.text import Text

from gateway.base.accounts.roles import Role
from gateway.base.accounts.store import Accounts
from gateway.base.background import until_stopped
from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Filter, Record, read_journal
from gateway.demo.process import add_demo_account, for_at_most, posted, running_gateway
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
        async with running_gateway(site_file, folder, address) as gateway:

            async def play() -> None:
                url = await gateway.address()
                heading = [
                    Text(f"Fumikiri demo: {site.name}. Ctrl-C ends it.", "bold"),
                    Text.assemble("Open ", (f"{url}/demo?key={key}", "underline")),
                ]
                jobs = _script(stage, plan, url, token), _show(stage, folder, heading)
                await for_at_most(lasting_s, *jobs)

            await until_stopped(play(), gateway.ended())


def _prepare(folder: Path, plan: Plan) -> tuple[str, str]:
    """Returns the account's password and the staff's token, which are new in each run."""
    with closing(Accounts(folder)) as accounts, closing(Plans(folder)) as plans:
        plans.put(plan, "demo", time.time())
        return add_demo_account(accounts), accounts.add_token("staff", Role.OPERATOR, "demo")


async def _script(stage: Stage, plan: Plan, url: str, token: str) -> None:
    async def emergency() -> None:
        """Staff acknowledge it too, or a newcomer would find an alarm that nothing explains."""
        if crossing := await traffic.show_an_emergency(stage.world, EMERGENCY_S):
            await posted(url, token, f"alarms/{crossing}/emergency/acknowledge")

    await asyncio.gather(emergency(), run_service(stage.world.railway, plan, url, token))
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
