"""What control costs: its start and memory with one crossing, and its share of a core with many."""

import asyncio
import os
import re
import time
from contextlib import asynccontextmanager
from itertools import pairwise
from pathlib import Path

from benchmarks.control.reaction_rig import bare_loop, gateway, plain_gateway, process, rig_for
from hal.simulated import serve
from specs.site_file import parse_site

CYCLE_S, WATCHED_S, TRAIN_EVERY_S = 0.05, 20, 0.5
PANEL = (
    '  p{n}: {{link: "modbus-tcp://127.0.0.1:{port}", dead_man: {{toggle: do15, timeout: 1 s}}}}'
)
SECTIONS = "\n".join(
    f"  {name}{{n}}: {{{{clear: p{{n}}.di{place}, length: 700 m}}}}"
    for place, name in enumerate("wie")
)
CROSSING = """  c{n}:
    tracks: [{{approach_a: [w{n}], island: i{n}, approach_b: [e{n}], speed: 60 km/h}}]
    warning: {{silence: p{n}.do0}}
    barriers: {{hold_up: p{n}.do1, down: p{n}.di3, up: p{n}.di4}}
    obstruction: {{pbr: p{n}.do2, erpr: p{n}.di5, button: p{n}.di6, reset: p{n}.di7}}
    timings: {{recovery: 100 ms, clear_confirm: 100 ms}}"""


def site_text(ports: list[int]) -> str:
    parts = {"panels": PANEL, "sections": SECTIONS, "crossings": CROSSING}
    lines = ["format: 1", "name: Many", f"cycle: {CYCLE_S} s"]
    for key, text in parts.items():
        lines += [f"{key}:", *(text.format(n=n, port=port) for n, port in enumerate(ports))]
    return "\n".join(lines)


def processor_s(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_mb(pid: int) -> float:
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def _timing_polls(panel, times: list[float]) -> None:
    answer = panel.answer

    def timed(pdu: bytes) -> bytes | None:
        if pdu[0] == 2:
            times.append(time.monotonic())
        return answer(pdu)

    panel.answer = timed


async def _start(contender) -> tuple[float, float]:
    async with rig_for(0.02) as rig:
        _timing_polls(rig.panel, polls := [])
        began_s = time.monotonic()
        async with contender(rig) as started:
            await rig.presses(20)
            return polls[0] - began_s, peak_mb(started.pid)


@asynccontextmanager
async def _control(bench):
    text = site_text([panel.link.port for panel in bench.site.panels.values()])
    async with gateway(text, "--listen", "127.0.0.1:0") as started:
        while not all(panel.coil(0) for panel in bench.panels.values()):
            await asyncio.sleep(0.1)
        yield started


def _bare_polls(bench):
    ports = [panel.link.port for panel in bench.site.panels.values()]
    return process("-m", "benchmarks.control.bare_polls", CYCLE_S, *ports)


async def _load(count: int, contender) -> tuple[float, int, float]:
    """The share of a core, the polls that came a whole cycle late, and the longest gap."""
    async with serve(parse_site(site_text([*range(5000, 5000 + count)])), free_ports=True) as bench:
        panels, polls = list(bench.panels.values()), [[] for _ in range(count)]
        for panel, times in zip(panels, polls, strict=True):
            for number in (0, 1, 2, 4, 5, 6):
                panel.set_input(number, True)
            _timing_polls(panel, times)
        async with contender(bench) as started:
            await asyncio.sleep(5)  # The services have started by then.
            began_s, used_s = time.monotonic(), processor_s(started.pid)
            for turn in range(round(WATCHED_S / TRAIN_EVERY_S)):
                (panel := panels[turn % count]).set_input(1, not panel.input(1))
                await asyncio.sleep(TRAIN_EVERY_S)
            share = (processor_s(started.pid) - used_s) / (time.monotonic() - began_s)
    gaps = [b - a for times in polls for a, b in pairwise(times) if a > began_s]
    return share, sum(gap >= 2 * CYCLE_S for gap in gaps), max(gaps)


def main() -> None:
    for name, contender in (("bare loop", bare_loop), ("control", plain_gateway)):
        first_s, megabytes = sorted(asyncio.run(_start(contender)) for _ in range(5))[2]
        print(f"{name:10} first poll {first_s:.2f} s (target 1.5), {megabytes:.0f} MB (target 60)")
    shares = {}
    for count in (10, 100, 250):
        shares[count], missed, longest_s = asyncio.run(_load(count, _control))
        bare = asyncio.run(_load(count, _bare_polls))[0]
        print(
            f"{count:3} crossings: {shares[count]:.1%} of a core (target 50%), {missed} missed "
            f"cycles, longest gap {longest_s * 1000:.0f} ms; bare polls {bare:.1%}, "
            f"ratio {shares[count] / bare:.1f}"
        )
    print(f"Ten times the crossings cost {shares[100] / shares[10]:.1f} times as much (target 10)")
