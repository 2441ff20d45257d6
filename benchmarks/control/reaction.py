"""Button to coil: the gateway beside a bare pymodbus loop at the same cycle."""

import asyncio
import os
from contextlib import asynccontextmanager

from benchmarks.control.reaction_rig import Contender, Rig, bare_loop, compare, plain_gateway


def _apart(contender: Contender) -> Contender:
    """A real panel takes none of the box's processor, so the simulated one gets its own."""

    @asynccontextmanager
    async def on_other_cores(rig: Rig):
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, cores[1:] or cores)
        try:
            async with contender(rig):
                os.sched_setaffinity(0, cores[:1])
                yield
        finally:
            os.sched_setaffinity(0, cores)

    return on_other_cores


def main() -> None:
    contenders = _apart(bare_loop), _apart(plain_gateway)
    for cycle_s, presses in ((0.010, 300), (0.002, 1000)):
        bare, ours = asyncio.run(compare(contenders, cycle_s, presses, rounds=4))
        print(f"{cycle_s * 1000:g} ms cycle")
        print(f"  bare loop  {bare}")
        print(f"  gateway    {ours}")
        print(
            f"  ratio      median {ours.median / bare.median:.2f} (target 1.3), "
            f"p99 {ours.p99 / bare.p99:.2f} (target 2)"
        )
