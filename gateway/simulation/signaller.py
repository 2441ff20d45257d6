"""Stands in for a signaller in the demo: asks for the road ahead of each train, as anyone may."""

import asyncio
from contextlib import suppress
from pathlib import Path

from gateway.control.client import ControlClient, ControlUnreachableError, connect
from gateway.simulation.actions import Lever
from gateway.simulation.stage import Stage
from statemachines.machines import route

WHO = "demo signaller"
LOOK_S = 1.0
PATIENCE_S = 8.0
AHEAD_M = 350.0


class Signaller:
    def __init__(self, stage: Stage) -> None:
        self.on_duty = True
        self._railway = stage.world.railway
        self._asked_s: dict[str, float] = {}
        stage.add_lever(Lever.switch("signaller", "Trains", "Set routes for me", self, "on_duty"))

    async def work(self, folder: Path) -> None:
        while True:
            await asyncio.sleep(LOOK_S)
            with suppress(ControlUnreachableError):
                async with connect(folder) as control:
                    await self._look(control)

    async def _look(self, control: ControlClient) -> None:
        states, now_s = (await anext(control.statuses())).states, asyncio.get_running_loop().time()
        for journey in list(self._railway.journeys) if self.on_duty else ():
            signal = journey.signal
            if (
                not signal
                or journey.to_signal_m > AHEAD_M
                or now_s < self._asked_s.get(signal, 0) + PATIENCE_S
            ):
                continue
            # The first that the site lists keeps opposing trains on different platforms.
            names = list(self._railway.routes_from[signal])
            if all(states[f"{route.TABLE.name}/{name}"] == route.FREE for name in names):
                self._asked_s[signal] = now_s
                await control.order(f"route/{names[0]}", "set", WHO)
