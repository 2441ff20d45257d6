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

from gateway.background import in_background
from gateway.emergency import page as phone
from gateway.emergency.admin_routes import admin_routes
from gateway.emergency.routes import terminal_routes
from gateway.emergency.service import TerminalService
from gateway.mqtt.occupancy import LineOccupancy
from gateway.mqtt.routes import centre_routes
from gateway.mqtt.service import LineService
from gateway.plans.line_routes import line_routes
from gateway.plans.routes import plan_routes
from gateway.plans.service import PlanService
from gateway.road import page as driver_page
from gateway.road.routes import road_routes
from gateway.road.service import RoadService
from gateway.simulation.routes import simulation_routes
from gateway.stations.routes import station_routes
from gateway.web.accounts import routes as accounts
from gateway.web.accounts.door import Door
from gateway.web.console.diagrams import diagram_routes
from gateway.web.console.history import history_routes
from gateway.web.console.overview import occupancy_of
from gateway.web.console.routes import console_routes
from gateway.web.control_link import ControlLink
from gateway.web.health import Health, health_of
from gateway.web.limits import Fence
from gateway.web.metrics import registry_for
from gateway.web.pages import page_routes
from gateway.web.problems import Problem, explain_failures
from gateway.workers import page as worker_page
from gateway.workers.routes import worker_routes
from gateway.workers.service import WorkerService
from gateway.workers.watch import Watch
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
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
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
