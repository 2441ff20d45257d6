"""Button to coil on a live panel, with and without a dead panel on another link."""

import asyncio
import socket
from functools import partial

from benchmarks.control.reaction_rig import Rig, compare, gateway, plain_gateway, site_text

CYCLE_S, PRESSES = 0.010, 600
PANEL = '  yard: {{link: "modbus-tcp://127.0.0.1:{port}", dead_man: none}}'
CROSSING = "  other: {obstruction: {pbr: yard.do0, erpr: yard.di0}}"


def _beside(port: int, rig: Rig):
    return gateway(site_text(rig.cycle_s, rig.port, PANEL.format(port=port), CROSSING))


def main() -> None:
    with socket.create_server(("127.0.0.1", 0), backlog=4096) as silent, socket.socket() as shut:
        shut.bind(("127.0.0.1", 0))
        dead = [partial(_beside, one.getsockname()[1]) for one in (silent, shut)]
        alone, *others = asyncio.run(compare([plain_gateway, *dead], CYCLE_S, PRESSES, rounds=4))
    print(f"{CYCLE_S * 1000:g} ms cycle\n  alone                 {alone}")
    for name, times in zip(("beside a silent panel", "beside a refusing one"), others, strict=True):
        print(f"  {name} {times}, ratio {times.median / alone.median:.2f} (target 1.1)")
