"""Button to coil: the gateway beside a bare pymodbus loop at the same cycle."""

import asyncio

from benchmarks.reaction_rig import bare_loop, compare, plain_gateway


def main() -> None:
    for cycle_s, presses in ((0.010, 300), (0.002, 1000)):
        bare, ours = asyncio.run(compare((bare_loop, plain_gateway), cycle_s, presses, rounds=10))
        print(f"{cycle_s * 1000:g} ms cycle")
        print(f"  bare loop  {bare}")
        print(f"  gateway    {ours}")
        print(
            f"  ratio      median {ours.median / bare.median:.2f} (target 1.3), "
            f"p99 {ours.p99 / bare.p99:.2f} (target 2)"
        )
