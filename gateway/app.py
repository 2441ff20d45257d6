"""Puts the web application together."""

import gc
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from importlib import metadata
from pathlib import Path
from typing import Protocol

from fastapi import FastAPI, Response
from fastapi.responses import PlainTextResponse
from fastapi.staticfiles import StaticFiles
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from gateway.base.accounts import api as accounts
from gateway.base.accounts.door import Door
from gateway.base.background import in_background
from gateway.base.control_link import ControlLink
from gateway.base.http.limits import Fence
from gateway.base.http.problems import Problem, explain_failures
from gateway.base.metrics import registry_for
from gateway.base.shell.pages import page_routes
from gateway.base.status.health import Health, health_of
from gateway.base.status.overview import occupancy_of
from gateway.services.console.api import console_routes
from gateway.services.diagrams.api import diagram_routes
from gateway.services.emergency import pages as phone
from gateway.services.emergency.api import terminal_routes
from gateway.services.emergency.enrolment.api import admin_routes
from gateway.services.emergency.service import TerminalService
from gateway.services.journal.api import history_routes
from gateway.services.mqtt.api import centre_routes
from gateway.services.mqtt.occupancy import LineOccupancy
from gateway.services.mqtt.service import LineService
from gateway.services.plans.api import plan_routes
from gateway.services.plans.describer.api import line_routes
from gateway.services.plans.service import PlanService
from gateway.services.road import pages as driver_page
from gateway.services.road.api import road_routes
from gateway.services.road.service import RoadService
from gateway.services.stations.api import station_routes
from gateway.services.workers import pages as worker_page
from gateway.services.workers.api import worker_routes
from gateway.services.workers.service import WorkerService
from gateway.services.workers.watch import Watch
from gateway.simulation.api import simulation_routes
from specs.site import Site
from statemachines.wiring.station.locks import Locks


class Service(Protocol):
    def running(self) -> AbstractAsyncContextManager[None]: ...


def build_app(
    site: Site, folder: Path, behind_proxy: bool, stopping: Callable[[], bool]
) -> FastAPI:
    link, locks = ControlLink(folder), Locks(site)
    door, terminals = Door(folder, link.post), TerminalService(site, folder, link)
    link.on_status.append(terminals.chains.take)
    plans = PlanService(locks, folder, link, stopping)
    workers = _workers(locks, folder, link, plans)
    road = RoadService(site, folder, link)
    line = None
    if site.mqtt:
        line = LineService(site.mqtt, locks, folder, link, plans.describer, terminals)
        LineOccupancy(line.centre, plans.describer, workers)
    services: list[Service | None] = [door, terminals, plans, road, workers, line]
    registry = registry_for(link, terminals)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        async with in_background(link.run()), AsyncExitStack() as stack:
            await link.tried.wait()
            for service in filter(None, services):
                await stack.enter_async_context(service.running())
            # A full collection of all that start-up made would hold up a notification.
            gc.freeze()
            yield

    # The stock documentation pages load scripts from a CDN.
    app = FastAPI(
        title="Fumikiri",
        version=metadata.version("fumikiri"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
    )
    app.state.door, app.state.behind_proxy = door, behind_proxy
    app.add_middleware(Fence)
    explain_failures(app)
    for router in (
        terminal_routes(terminals),
        console_routes(locks, link, stopping),
        station_routes(locks, link),
        plan_routes(plans),
        line_routes(plans, link),
        worker_routes(workers, link),
        road_routes(road),
        centre_routes(line.centre if line else None, link, stopping),
        history_routes(site, folder),
        diagram_routes(),
        admin_routes(terminals),
        accounts.router,
        simulation_routes(folder, link),
    ):
        app.include_router(router, prefix="/api/v1", responses={"4XX": {"model": Problem}})
    app.include_router(page_routes(locks, folder))
    app.include_router(phone.phone_routes(terminals, folder))
    app.include_router(worker_page.page_routes(workers, folder))
    app.include_router(driver_page.page_routes(road, folder))
    app.mount("/driver", StaticFiles(directory=driver_page.STATIC))
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "base/shell/static"))
    app.mount("/worker", StaticFiles(directory=worker_page.STATIC))
    app.mount("/terminal", StaticFiles(directory=phone.STATIC))

    @app.get("/healthz", responses={503: {"model": Health}})
    async def healthz(response: Response) -> Health:
        """200 while the control cycle is running, and 503 otherwise."""
        health = health_of(link.status)
        response.status_code = 200 if health.status == "ok" else 503
        return health

    @app.get("/metrics", response_class=PlainTextResponse)
    async def metrics() -> Response:
        """For Prometheus."""
        return Response(generate_latest(registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    return app


def _workers(
    locks: Locks, folder: Path, link: ControlLink, plans: PlanService
) -> WorkerService | None:
    if (site := locks.site).line is None:
        return None
    watch = Watch(site.line, site.workers, locks.sections, site.mqtt)
    workers = WorkerService(watch, folder, link, plans)
    link.on_status.append(lambda status: workers.follow("", occupancy_of(site, status)))
    return workers
