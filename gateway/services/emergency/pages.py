"""The phone's page. It is public, and holds nothing of the site."""

import json
from itertools import islice
from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse

from gateway.base.shell.pages import render
from gateway.services.emergency.enrolment import links
from gateway.services.emergency.service import TerminalService
from gateway.simulation import remote

STATIC = Path(__file__).with_name("static")
_DEMO_ACCURACY_M = 5


def phone_routes(service: TerminalService, folder: Path) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get(links.PAGE)
    async def phone() -> Response:
        return render(
            "terminal.html", places=_places(service) if await remote.running(folder) else {}
        )

    @router.get(f"{links.PAGE}/offline.js")
    async def worker() -> Response:
        return FileResponse(STATIC / "offline.js", headers={"Service-Worker-Allowed": links.PAGE})

    return router


def _places(service: TerminalService) -> dict[str, str]:
    """Where the demo can put a phone: due north of the first crossing."""
    places = {}
    for zone in islice(service.setting.zones.of.values(), 1):
        near_m = zone.radius_m + zone.surrounding_m / 2
        for word, north_m in (("far", 10 * near_m), ("near", near_m), ("on", 0)):
            lat, lon = zone.plane.lat_lon(0, north_m)
            places[word] = json.dumps({"lat": lat, "lon": lon, "accuracy_m": _DEMO_ACCURACY_M})
    return places
