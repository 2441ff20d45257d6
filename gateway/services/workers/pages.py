"""The party's page."""

import json
from itertools import pairwise
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from gateway.base.accounts import access
from gateway.base.errors import UnknownError
from gateway.base.shell.pages import Simulated
from gateway.base.shell.render import render
from gateway.services.workers.service import WorkerService
from gateway.services.workers.watch import Watch

TEMPLATES = Path(__file__).with_name("templates")
PHONE = Path(__file__).with_name("phone")
_DEMO_ACCURACY_M = 5


def worker_page(service: WorkerService | None, simulated: Simulated) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.get("/worker")
    async def page(request: Request) -> Response:
        if service is None:
            raise UnknownError("this site has no `line`")
        if await access.who_asks(request) is None:
            return RedirectResponse("/sign-in?then=worker", 303)
        places = _places(service.watch) if await simulated() else {}
        return render(TEMPLATES / "worker.html", places=places)

    return router


def _places(watch: Watch) -> dict[str, str]:
    """Where the demo can put a party: three quarters of the way from each station to the next."""
    stations, places = list(watch.layout.stations.values()), {}
    for one, other in pairwise(stations[:4]):
        post_m = round(0.25 * one.high_m + 0.75 * other.low_m, -1)
        fix = watch.chainage.position(post_m).model_dump() | {"accuracy_m": _DEMO_ACCURACY_M}
        places[f"{post_m / 1000:.2f} km"] = json.dumps(fix)
    return places
