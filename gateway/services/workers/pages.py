"""The party's page."""

import json
from itertools import pairwise
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from gateway.base.accounts import access
from gateway.base.shell.pages import render
from gateway.base.store import UnknownError
from gateway.services.workers.service import WorkerService
from gateway.services.workers.watch import Watch
from gateway.simulation import remote

STATIC = Path(__file__).with_name("static")
_DEMO_ACCURACY_M = 5


def page_routes(service: WorkerService | None, folder: Path) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get("/worker")
    async def page(request: Request) -> Response:
        if service is None:
            raise UnknownError("this site has no `line`")
        if await access.who_asks(request) is None:
            return RedirectResponse("/sign-in?then=worker", 303)
        simulated = await remote.running(folder)
        return render("worker.html", places=_places(service.watch) if simulated else {})

    return router


def _places(watch: Watch) -> dict[str, str]:
    """Where the demo can put a party: three quarters of the way from each station to the next."""
    stations, places = list(watch.layout.stations.values()), {}
    for one, other in pairwise(stations[:4]):
        post_m = round(0.25 * one.high_m + 0.75 * other.low_m, -1)
        fix = watch.chainage.position(post_m).model_dump() | {"accuracy_m": _DEMO_ACCURACY_M}
        places[f"{post_m / 1000:.2f} km"] = json.dumps(fix)
    return places
