"""Watches a site's inputs, and pulses one of its outputs."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from hal.by_hand import ByHand, by_hand
from hal.device import LinkStatistics
from hal.field import open_field, open_panels
from specs.site import Site
from specs.site.channel_use import channel_uses
from specs.site.channels import Channel
from statemachines.wiring.wire_names import Names

LOOK_S = 0.02
# For a relay to fall again, and its contact to be read.
AFTERWARDS_S = 0.5


@dataclass(frozen=True)
class Sight:
    inputs: dict[Channel, bool | None]
    links: dict[str, LinkStatistics]


class PulseError(Exception):
    """Its text says why the pulse was not given in full."""


def inputs_of(site: Site) -> dict[Channel, str]:
    names = Names(site)
    found = {c: names.of(c) for _, c in site.channels() if c.direction == "di"}
    return dict(sorted(found.items()))


async def watch(site: Site, lasting_s: float, seen: Callable[[Sight], object]) -> Sight:
    """Writes no coil, and feeds no dead-man."""
    panels = {
        name: replace(w, outputs=(), panel=w.panel.model_copy(update={"dead_man": None}))
        for name, w in channel_uses(site).items()
    }
    async with by_hand(open_panels(panels, site.cycle_s)) as hands:
        return await _look(site, hands, lasting_s, seen)


async def pulse(
    site: Site,
    coil: Channel,
    lasting_s: float,
    seen: Callable[[Sight], object],
    say: Callable[[bool], object],
) -> Sight:
    """Every other output is held off. `say` is told when the coil has been switched."""
    async with by_hand(open_field(site)) as hands:
        statistics = hands.devices[coil.panel].statistics
        if statistics.fault:
            raise PulseError(f"{coil.panel} is not in service: {statistics.fault}")
        await _look(site, hands, 0, seen)
        failures = statistics.failures
        for on, for_s in ((True, lasting_s), (False, AFTERWARDS_S)):
            await hands.switch({coil: on})
            say(on)
            sight = await _look(site, hands, for_s, seen)
        if statistics.failures > failures:
            raise PulseError(
                f"{coil.panel} was lost during the pulse, so it may have been cut short"
            )
        return sight


async def _look(
    site: Site, hands: ByHand, lasting_s: float, seen: Callable[[Sight], object]
) -> Sight:
    channels, end_s = inputs_of(site), time.monotonic() + lasting_s
    while True:
        links = {name: replace(device.statistics) for name, device in hands.devices.items()}
        seen(sight := Sight({channel: hands.input(channel) for channel in channels}, links))
        if (left_s := end_s - time.monotonic()) <= 0:
            return sight
        await asyncio.sleep(min(LOOK_S, left_s))
