"""What base stations and vehicles call, and the list of those that were too fast."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Annotated, Self

from fastapi import APIRouter, Body, Query
from pydantic import AwareDatetime, Field, model_validator

from gateway.base.accounts.access import Reporter, Viewer
from gateway.base.errors import UnknownError
from gateway.base.http.message import Message
from gateway.base.phone.fix import SatelliteFix
from gateway.services.road.service import RoadService, State
from specs.files.units import KMH
from specs.physics.geodesy import angle_between, bearing_and_distance_m

# Beyond this a fix says nothing about a vehicle's speed towards a crossing.
WORST_ACCURACY_M = 50


class VehicleReport(Message):
    vehicle: str = Field(min_length=1, max_length=64)
    base_station: str | None = Field(None, max_length=130)
    """CROSSING/NAME, from a base station."""
    fix: SatelliteFix | None = None
    """From the vehicle itself."""
    time: AwareDatetime | None = None
    """When the base station heard it. Without it, now."""
    speed_kmh: float | None = Field(None, ge=0, le=400)
    heading: float | None = Field(None, ge=0, le=360)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.base_station is None) == (self.fix is None):
            raise ValueError("give either `base_station` or `fix`")
        return self


class Notice(Message):
    vehicle: str
    crossing: str
    name: str
    state: State
    notice: str
    """crossing-ahead, stop or overspeed."""


class EpisodeView(Message):
    crossing: str
    time: datetime
    vehicle: str | None
    """Null once it has been forgotten."""
    speed_kmh: int
    limit_kmh: int
    distance_m: int


def road_api(service: RoadService) -> APIRouter:
    router, crossings = APIRouter(prefix="/road", tags=["road"]), service.site.crossings
    stations = {
        f"{at}/{key}": (at, key) for at, r in service.roads.items() for key in r.base_stations
    }

    def take(report: VehicleReport, who: str) -> Iterator[tuple[str, str]]:
        """Yields each crossing whose zone it is in, with the key under which it is followed."""
        speed_mps = None if report.speed_kmh is None else report.speed_kmh / KMH
        if report.base_station:
            age_s = max(0, time.time() - report.time.timestamp()) if report.time else 0
            crossing, key = stations[report.base_station]
            vehicle = service.vehicle(crossing, report.vehicle)
            vehicle.heard_by(key, time.monotonic() - age_s, speed_mps)
            yield crossing, report.vehicle
        for crossing, road in service.roads.items():
            if (fix := report.fix) and (position := crossings[crossing].position):
                bearing, distance_m = bearing_and_distance_m(fix, position)
                # Under its own credential, so that it cannot talk another vehicle down.
                key, now_s = f"{report.vehicle} ({who})", time.monotonic()
                at_s = now_s - fix.age_s
                if distance_m > road.range_m + min(fix.accuracy_m, road.range_m):
                    followed = service.followed(crossing, key)
                    if not followed or followed.placed_outside(at_s, now_s):
                        continue
                elif fix.accuracy_m > WORST_ACCURACY_M:
                    service.vehicle(crossing, key).placed_roughly(distance_m, at_s)
                else:
                    off = None if report.heading is None else angle_between(report.heading, bearing)
                    service.vehicle(crossing, key).placed(distance_m, off, at_s, speed_mps)
                yield crossing, key

    @router.post("/reports")
    async def report_vehicles(
        reports: Annotated[list[VehicleReport], Body(max_length=300)], caller: Reporter
    ) -> list[Notice]:
        """Answers with what each vehicle is to be told. With no answer, tell it to stop."""
        for name in {one.base_station for one in reports if one.base_station} - stations.keys():
            raise UnknownError(f"there is no base station '{name}'")
        found = {place: one.vehicle for one in reports for place in take(one, caller.who)}
        states = {crossing: service.state(crossing) for crossing in {at for at, _ in found}}
        return [
            Notice(
                vehicle=vehicle,
                crossing=crossing,
                name=crossings[crossing].name or crossing,
                state=states[crossing],
                notice=service.update(crossing, key, states[crossing]),
            )
            for (crossing, key), vehicle in found.items()
        ]

    @router.get("/episodes")
    async def list_episodes(
        _: Viewer, limit: Annotated[int, Query(ge=1, le=1000)] = 20
    ) -> list[EpisodeView]:
        """The vehicles that were too fast, newest first."""
        return [
            EpisodeView(
                time=datetime.fromtimestamp(one.utc_s, UTC),
                **{key: value for key, value in vars(one).items() if key != "utc_s"},
            )
            for one in await service.ask(lambda store: store.latest(limit))
        ]

    return router
