"""Puts a site's part in the line together."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager, suppress
from pathlib import Path

from gateway.base.background import in_background, repeatedly
from gateway.base.control_link import ControlLink
from gateway.base.status.overview import overview_of
from gateway.base.store_thread import Keeper
from gateway.control.socket.client import ControlUnreachableError
from gateway.services.mqtt.box import Box
from gateway.services.mqtt.broker import KEEPALIVE_S, Broker, Part
from gateway.services.mqtt.centre import Centre
from gateway.services.mqtt.events import Events
from gateway.services.mqtt.messages import Picture
from gateway.services.mqtt.needs import Describer, Terminals, Traffic
from gateway.services.mqtt.occupancy import LineOccupancy
from gateway.services.mqtt.store import LineStore
from gateway.services.mqtt.terminals import SharedTerminals
from specs.site.mqtt import Mqtt
from statemachines.wiring.station.locks import Locks

UPKEEP_S = 0.5


class LineService:
    def __init__(
        self,
        spec: Mqtt,
        locks: Locks,
        folder: Path,
        link: ControlLink,
        describer: Describer,
        terminals: Terminals,
        traffic: Traffic | None,
    ) -> None:
        self._spec, self._locks, self._link, self._describer = spec, locks, link, describer
        self._keeper, self.centre = Keeper(LineStore, folder), Centre(spec)
        parts: list[Part] = [Box(spec, link, self._picture), Events(spec, folder, self._keeper)]
        self._shared = None
        self._silent: set[str] = set()
        if secret_file := spec.terminals_secret_file:
            self._shared = SharedTerminals(spec, secret_file, terminals, self._keeper)
            parts.append(self._shared)
        self._broker = Broker(spec, [*parts, self.centre])
        LineOccupancy(self.centre, describer, traffic)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        jobs = [self._broker.run(), self.centre.sweep(), self._keep_up()]
        jobs += [self._shared.keep_up()] if self._shared else []
        async with aclosing(self._keeper), in_background(*jobs):
            yield

    def _picture(self) -> Picture:
        seen = overview_of(self._locks, self._link.status)
        berths = self._describer.berths if seen.control == "ok" else {}
        return Picture(
            name=self._locks.site.name,
            control=seen.control,
            sections=seen.sections,
            crossings=seen.crossings,
            interlocking=seen.interlocking,
            routes=list(self._locks.routes),
            berths={berth: number for berth, number in berths.items() if berth in seen.sections},
            alarms=seen.alarms,
        )

    async def _keep_up(self) -> None:
        await asyncio.sleep(self._spec.silence_s)  # Every box has had its chance to speak.
        await repeatedly("raising the line's alarms", self._raise_alarms, UPKEEP_S)

    async def _raise_alarms(self) -> None:
        self._silent = await self._silent_boxes()
        alarms = {
            (f"mqtt/{name}", "silent"): "this box cannot be heard, so all of it is unknown"
            for name in sorted(self._silent)
        }
        if fault := self._broker.fault:
            alarms = {("mqtt", "broker-lost"): f"the broker cannot be reached: {fault[:300]}"}
        with suppress(ControlUnreachableError):
            self._link.stand_alarms("mqtt", alarms)
        await self._keeper.post_waiting(self._link.post)

    async def _silent_boxes(self) -> set[str]:
        """A box is not blamed while the fault may be the broker's, which takes longer to show."""
        unheard = {n: box.heard_s for n, box in self.centre.boxes.items() if box.picture is None}
        if unheard.keys() <= self._silent or await self._broker.answers(UPKEEP_S):
            return set(unheard)
        long_ago_s = time.monotonic() - self._spec.silence_s - 3 * KEEPALIVE_S
        return {n for n, heard_s in unheard.items() if n in self._silent or heard_s < long_ago_s}
