"""Follows the vehicles near each crossing, and tells control while any is too fast."""

import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Literal

from gateway.base.background import in_background, repeatedly
from gateway.base.control_link import ControlLink
from gateway.base.errors import RefusedError
from gateway.base.status.overview import crossing_of
from gateway.base.store_thread import Keeper
from gateway.control.socket.client import ControlUnreachableError
from gateway.services.road.store import Episode, Episodes
from gateway.services.road.vehicle import Vehicle
from safety.gate.standalone import Fleet, vehicle_notice
from specs.files.units import KMH
from specs.site import Site
from statemachines.machines.level_crossing import crossing as road_machine
from statemachines.machines.warnings.vehicle_notice import OVERSPEED
from statemachines.wiring.leases import speeding_lease

SWEEP_S = 0.1
UPKEEP_S = 1.0
REMEMBERED_S = 120.0
MOST_VEHICLES = 2000
MOST_UNSTORED = 1000
WHO = "road watch"

State = Literal["up", "warning", "down", "unknown"]


class RoadService:
    def __init__(self, site: Site, folder: Path, link: ControlLink) -> None:
        self.site, self._link, self._keeper = site, link, Keeper(Episodes, folder)
        self.roads = {name: one.road for name, one in site.crossings.items() if one.road}
        self.ask = self._keeper.ask
        self._fleet = Fleet(vehicle_notice.STANDALONE)
        self._vehicles: dict[str, dict[str, Vehicle]] = {name: {} for name in self.roads}
        self._unstored: deque[Episode] = deque(maxlen=MOST_UNSTORED)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        jobs = [repeatedly("storing vehicles that were too fast", self._keep_up, UPKEEP_S)]
        jobs += [repeatedly("following vehicles", self._sweep, SWEEP_S)] if self.roads else []
        async with aclosing(self._keeper), in_background(*jobs):
            yield

    def state(self, crossing: str) -> State:
        view = crossing_of(self.site, crossing, self._link.status)
        if "unknown" in (view.road, view.lights, view.barriers):
            return "unknown"
        if (view.road, view.lights, view.barriers or "up") == (road_machine.OPEN, "off", "up"):
            return "up"
        return "down" if view.barriers == "down" else "warning"

    def followed(self, crossing: str, key: str) -> Vehicle | None:
        return self._vehicles[crossing].get(key)

    def vehicle(self, crossing: str, key: str) -> Vehicle:
        near = self._vehicles[crossing]
        if key not in near:
            if len(near) >= MOST_VEHICLES:
                raise RefusedError(f"a crossing follows {MOST_VEHICLES} vehicles at most")
            near[key] = Vehicle(self.roads[crossing], self._fleet.start())
        return near[key]

    def update(self, crossing: str, key: str, state: State) -> str:
        """Returns what the vehicle is told."""
        vehicle = self._vehicles[crossing][key]
        before, motion = vehicle.notice, vehicle.motion
        vehicle.update(state == "up", time.monotonic())
        if vehicle.notice == OVERSPEED != before:
            figures = (motion.speed_mps or 0) * KMH, motion.limit_mps * KMH, motion.distance_m
            speed_kmh, limit_kmh, distance_m = map(round, figures)
            self._unstored.append(
                Episode(crossing, time.time(), key, speed_kmh, limit_kmh, distance_m)
            )
        return vehicle.notice

    async def _sweep(self) -> None:
        for name, near in self._vehicles.items():
            then_s = time.monotonic() - REMEMBERED_S
            for key in [key for key, one in near.items() if one.motion.at_s < then_s]:
                del near[key]
            state = self.state(name) if near else "unknown"
            speeding = OVERSPEED in [self.update(name, key, state) for key in near]
            with suppress(ControlUnreachableError):
                await self._link.hold(speeding_lease(name), speeding, WHO)

    async def _keep_up(self) -> None:
        now_s = time.time()
        before_s = {name: now_s - road.keep_ids_s for name, road in self.roads.items()}
        while self._unstored:
            await self.ask(partial(Episodes.add, one=self._unstored[0]))
            self._unstored.popleft()
        await self.ask(partial(Episodes.forget_ids, before_utc_s=before_s, otherwise_utc_s=now_s))
        await self._keeper.post_waiting(self._link.post)
