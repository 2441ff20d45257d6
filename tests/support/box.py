"""Real control code on simulated devices, in the test's own event loop."""

import asyncio
import re
import time
from contextlib import asynccontextmanager
from pathlib import Path

from gateway.control.box import Control
from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Filter, read_journal
from gateway.simulation.stage import staged
from specs.site.channels import Channel
from specs.site_file import parse_site
from tests.support.processes import FUMIKIRI, running
from tests.support.sites.crossings import PLAIN

# Quick machines, but links that are patient with a busy test machine.
QUICK = (
    PLAIN.replace("700 m", "40 m")
    .replace("60 km/h", "50 m/s")
    .replace("dead_man: {toggle: do15, timeout: 500 ms}", "timeout: 1 s, DEAD")
    .replace("DEAD", "dead_man: {toggle: do15, timeout: 2 s}")
    + "    timings: {lights_before_barriers: 100 ms, barrier_travel: 500 ms, recovery: 100 ms,\n"
    + "              clear_confirm: 50 ms, relay_confirm: 1 s}\n"
)
SILENCE, HOLD_UP, PBR = (Channel("hut", "do", number) for number in range(3))


async def until(condition, what="the condition", timeout_s=20):
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        await asyncio.sleep(0.005)
    return value


def quick_stage():
    return staged(parse_site(QUICK), free_ports=True)


async def in_service(stage):
    await until(lambda: stage.energised(SILENCE) and stage.energised(PBR), "the road to open")
    await until(lambda: stage.world.crossings["lane"].erpr.up)


@asynccontextmanager
async def serving_box(folder, **options):
    async with quick_stage() as stage, Control(stage.site, folder, **options) as control:
        await in_service(stage)
        yield stage, control


def write_site(text, stage, folder):
    """Writes the site file with the links at which the stage is serving it."""
    links, path = (
        iter(panel.link for panel in stage.site.panels.values()),
        Path(folder, "site.yaml"),
    )
    path.write_text(re.sub(r'link: "?[^",\s]+"?', lambda _: f'link: "{next(links)}"', text))
    return path


def site_file(stage, folder):
    return write_site(QUICK, stage, folder)


def gateway_process(stage, folder, *arguments, listen="none", **options):
    """`fumikiri run` against the stage, with its state in `folder / "state"`."""
    command = [*FUMIKIRI, "run", site_file(stage, folder), "--state", folder / "state"]
    return running([*command, "--listen", listen, *arguments], **options)


def entries(folder, *kinds):
    return [record.entry for record in read_journal(folder, Filter(kinds or set(Kind)))]
