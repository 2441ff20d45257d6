"""Starts both gateways against simulated panels, plays the day, and says how it went."""

import asyncio
from contextlib import AsyncExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.text import Text

from gateway.base.accounts.store import Accounts
from gateway.base.background import until_stopped
from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Filter, read_journal
from gateway.demo.process import GatewayProcess, add_demo_account, for_at_most, running_gateway
from gateway.demo.terminus.day import ELM, Day
from gateway.demo.terminus.failure_day import FailureDay
from gateway.demo.terminus.live_box import LiveBox
from gateway.demo.terminus.panels import Panels
from gateway.demo.terminus.scene import Scene
from gateway.demo.terminus.site_copy import site_text
from gateway.simulation import remote
from gateway.simulation.desk.district_drivers import DistrictDesk
from gateway.simulation.district.district import District
from gateway.simulation.stage import link_levers
from hal.simulated import serve
from specs.examples import NEIGHBOUR_SITE, TERMINUS_SITE
from specs.site import Site
from specs.site_file import load_site
from statemachines.machines.station import presence, route

ANY_PORT = "127.0.0.1:0"
MOMENT_S = 0.02
_RELEASES = (f"-> {route.RELEASING}", f"-> {presence.RELEASING}")
_STYLES = {"You": "bold yellow", "Failure": "bold red", "Driver": "cyan", "Shunter": "green"}


@dataclass(frozen=True)
class Programme:
    failures: bool = False
    """A track circuit fails, and the block link is cut."""
    user_signals: bool = False
    """The user is the signaller at the terminus."""
    pace: int = 1


async def run_terminus(
    folder: Path, address: str, lasting_s: float | None, programme: Programme
) -> None:
    """Each box's state is left in a folder of its name. Raises DemoError or AccidentError."""
    console = Console(highlight=False, soft_wrap=True)
    async with AsyncExitStack() as stack:
        benches = {
            path: await stack.enter_async_context(serve(load_site(path), free_ports=True))
            for path in (TERMINUS_SITE, NEIGHBOUR_SITE)
        }
        panels = Panels(list(benches.values()))
        district = panels.district
        boxes = {name: LiveBox(folder / name) for name in district.boxes}
        moment, say = partial(asyncio.sleep, MOMENT_S), partial(_say, console, district)
        scene = Scene(district, boxes, moment, say)
        day = (FailureDay if programme.failures else Day)(scene, programme.user_signals)
        gateways: dict[str, tuple[GatewayProcess, str]] = {}
        for path, bench in benches.items():
            name, state = bench.site.name, folder / bench.site.name
            desk = DistrictDesk(district, name, link_levers("cut-panel", bench.panels))
            await stack.enter_async_context(remote.offering(desk, state))
            key = _prepare(state, path, bench.site, programme.pace)
            listen = address if name == ELM else ANY_PORT
            started = running_gateway(state / "site.yaml", state, listen)
            gateways[name] = await stack.enter_async_context(started), key

        async def play() -> None:
            console.print(Text("Fumikiri demo: a day at the terminus. Ctrl-C ends it.", "bold"))
            for name, (gateway, key) in gateways.items():
                url = await gateway.address()
                # A browser keeps one sign-in for each host name, whatever the port.
                url = url if name == ELM else url.replace("127.0.0.1", "localhost")
                console.print(Text.assemble(f"{name}: ", (f"{url}/demo?key={key}", "underline")))
            await for_at_most(lasting_s, day.play(), day.recover())

        jobs = [panels.run(programme.pace), play(), *(box.watch() for box in boxes.values())]
        jobs += [gateway.ended() for gateway, _ in gateways.values()]
        await until_stopped(*jobs)
    if day.over:
        for name in boxes:
            console.print(Text(f"{name}'s journal: {_reckoning(folder / name)}.", "bold"))


def _prepare(state: Path, example: Path, served: Site, pace: int) -> str:
    """Returns the key to the box's console."""
    text = site_text(example.read_text(encoding="utf-8"), served, pace)
    (state / "site.yaml").write_text(text, encoding="utf-8")
    with closing(Accounts(state)) as accounts:
        return add_demo_account(accounts)


def _say(console: Console, district: District, who: str, words: str) -> None:
    minutes, seconds = divmod(int(district.now_s), 60)
    speaker = (f"{who:8}", _STYLES.get(who, "bold"))
    console.print(Text.assemble((f"{minutes:2}:{seconds:02} ", "dim"), speaker, words))


def _reckoning(state: Path) -> str:
    wanted = Filter({Kind.ALARM, Kind.TRANSITION})
    entries = [record.entry for record in read_journal(state, wanted)]
    releases = [e.subject for e in entries if e.value.endswith(_RELEASES)]
    alarms = [e.subject for e in entries if (e.kind, e.value) == (Kind.ALARM, "raised")]
    return f"{_listed('emergency release', releases)}, {_listed('alarm', alarms)}"


def _listed(what: str, subjects: list[str]) -> str:
    if not subjects:
        return f"no {what}"
    each_once = ", ".join(dict.fromkeys(subjects))
    return f"{len(subjects)} {what}{'s' * (len(subjects) > 1)} ({each_once})"
