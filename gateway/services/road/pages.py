"""The driver's page, as a gateway serves it to a phone. It is public."""

import json
from pathlib import Path

from fastapi import APIRouter, Response

from gateway.base.shell.pages import render
from gateway.services.road.service import RoadService
from gateway.simulation import remote

STATIC = Path(__file__).with_name("static")


def page_routes(service: RoadService, folder: Path) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get("/driver")
    async def page() -> Response:
        crossings = (service.site.crossings[name] for name in service.roads)
        placed = next((one for one in crossings if one.position), None)
        demo = None
        if placed and placed.position and await remote.running(folder):
            demo = {"name": placed.name, "position": json.dumps(placed.position.model_dump())}
        return render("driver.html", source="roadside", demo=demo)

    return router
