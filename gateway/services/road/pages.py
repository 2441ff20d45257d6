"""The driver's page, as a gateway serves it to a phone. It is public."""

import json
from pathlib import Path

from fastapi import APIRouter, Response

from gateway.base.shell.pages import Simulated
from gateway.base.shell.render import render
from gateway.services.road.service import RoadService

TEMPLATES = Path(__file__).with_name("templates")
PHONE = Path(__file__).with_name("phone")


def driver_page(service: RoadService, simulated: Simulated) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get("/driver")
    async def page() -> Response:
        crossings = (service.site.crossings[name] for name in service.roads)
        placed = next((one for one in crossings if one.position), None)
        demo = None
        if placed and placed.position and await simulated():
            demo = {"name": placed.name, "position": json.dumps(placed.position.model_dump())}
        return render(TEMPLATES / "driver.html", source="roadside", demo=demo)

    return router
