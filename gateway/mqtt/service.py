"""Puts a site's part in the line together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager, suppress
from pathlib import Path

from gateway.background import in_background, repeatedly
from gateway.control.client import ControlUnreachableError
from gateway.emergency.service import TerminalService
from gateway.keeper import Keeper
from gateway.mqtt.box import Box
from gateway.mqtt.broker import Broker, Part
from gateway.mqtt.centre import Centre
from gateway.mqtt.events import Events
from gateway.mqtt.messages import Picture
from gateway.mqtt.store import LineStore
from gateway.mqtt.terminals import SharedTerminals
from gateway.plans.describer import Describer
from gateway.web.console.overview import overview_of
from gateway.web.control_link import ControlLink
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
        terminals: TerminalService,
    ) -> None:
        self._spec, self._locks, self._link, self._describer = spec, locks, link, describer
        self._keeper, self.centre = Keeper(LineStore, folder), Centre(spec)
        parts: list[Part] = [Box(spec, link, self._picture), Events(spec, folder, self._keeper)]
        self._shared = None
        if secret_file := spec.terminals_secret_file:
            self._shared = SharedTerminals(spec, secret_file, terminals, self._keeper)
            parts.append(self._shared)
        self._broker = Broker(spec, [*parts, self.centre])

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
        alarms = {
            (f"mqtt/{name}", "silent"): "this box cannot be heard, so all of it is unknown"
            for name, box in self.centre.boxes.items()
            if box.picture is None
        }
        if fault := self._broker.fault:
            alarms = {("mqtt", "broker-lost"): f"the broker cannot be reached: {fault[:300]}"}
        with suppress(ControlUnreachableError):
            self._link.stand_alarms("mqtt", alarms)
        await self._keeper.post_waiting(self._link.post)
