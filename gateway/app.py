"""The one place that knows every service, and hands each what it needs of another."""

import gc
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from functools import partial
from pathlib import Path
from typing import Protocol

from fastapi import FastAPI, Response

from gateway.base.accounts.door import Door
from gateway.base.background import in_background
from gateway.base.control_link import ControlLink
from gateway.base.http.cross_origin import CrossOrigin
from gateway.base.http.event_sockets import EventSockets
from gateway.base.http.limits import Fence
from gateway.base.http.openapi import serve_openapi
from gateway.base.http.problems import Problem, explain_failures
from gateway.base.http.slow_reads import SlowReads
from gateway.base.metrics import metrics_api
from gateway.base.phone import PHONE_KIT
from gateway.base.shell.pages import START, Page, menu_pages
from gateway.base.shell.scripts import SHELL_SCRIPTS, scripts_in
from gateway.base.status.health import Health, health_of
from gateway.base.status.overview import occupancy_of, signalling_of
from gateway.control.version import running_version
from gateway.services.accounts import api as accounts_api
from gateway.services.accounts.pages import ACCOUNTS, sign_in_pages
from gateway.services.alarms.api import alarm_api
from gateway.services.alarms.pages import ALARMS
from gateway.services.console.api import console_api
from gateway.services.console.pages import console_page
from gateway.services.console.replay.api import replay_api
from gateway.services.console.replay.pages import replay_page
from gateway.services.diagrams.api import diagram_api
from gateway.services.diagrams.pages import MACHINES
from gateway.services.emergency import pages as emergency_pages
from gateway.services.emergency.api import FROM_OTHER_BOXES, terminal_api
from gateway.services.emergency.enrolment.api import enrolment_api
from gateway.services.emergency.line.visitors import Visitors
from gateway.services.emergency.service import TerminalService
from gateway.services.emergency.sharing import Sharing
from gateway.services.journal.api import journal_api
from gateway.services.journal.pages import JOURNAL
from gateway.services.mqtt.api import centre_api, sharing_api
from gateway.services.mqtt.pages import BOXES
from gateway.services.mqtt.service import LineService
from gateway.services.plans.api import plan_api
from gateway.services.plans.describer.api import describer_api
from gateway.services.plans.describer.diary import Diary
from gateway.services.plans.describer.doubts import DoubtAlarms
from gateway.services.plans.pages import PLAN
from gateway.services.plans.service import PlanService
from gateway.services.road import pages as road_pages
from gateway.services.road.api import road_api
from gateway.services.road.service import RoadService
from gateway.services.scada.service import ScadaService
from gateway.services.stations.api import station_api
from gateway.services.workers import pages as worker_pages
from gateway.services.workers.api import worker_api
from gateway.services.workers.service import WorkerService
from gateway.services.workers.trains.signals import Aspects, stop_signals
from gateway.services.workers.watch import Watch
from gateway.simulation import remote
from gateway.simulation.api import simulation_api
from gateway.simulation.desk.api import desk_api
from specs.site import Site
from statemachines.wiring.station.locks import Locks

SERVICES = Path(__file__).with_name("services")
INSTRUCTOR = Path(__file__).with_name("simulation") / "static"


class Service(Protocol):
    def running(self) -> AbstractAsyncContextManager[None]: ...


def build_app(
    site: Site, folder: Path, behind_proxy: bool, stopping: Callable[[], bool]
) -> FastAPI:
    link, locks = ControlLink(folder), Locks(site)
    door, terminals = Door(folder, link.post), TerminalService(site, folder, link)
    link.on_status.append(terminals.chains.take)
    plans = PlanService(locks, folder, link, stopping)
    diary = Diary(locks, plans.describer.berths, link.post, plans.describer.endings)
    link.on_status += [diary.follow, DoubtAlarms(plans.describer.doubts, link).follow]
    workers = _workers(locks, folder, link, plans)
    road = RoadService(site, folder, link)
    line = None
    if site.mqtt:
        own, visitors = Sharing(terminals), Visitors(terminals)
        line = LineService(site.mqtt, locks, folder, link, plans.describer, own, workers, visitors)
    shared = line.shared if line else None
    scada = ScadaService(site.scada, locks, link) if site.scada else None
    services: list[Service | None] = [door, terminals, plans, road, workers, line, scada]

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        async with in_background(link.run()), AsyncExitStack() as stack:
            await link.tried.wait()
            for service in filter(None, services):
                await stack.enter_async_context(service.running())
            # A full collection of all that start-up made would hold up a notification.
            gc.freeze()
            yield

    # With no `openapi_url` there are no stock documentation pages, which load from a CDN.
    app = FastAPI(
        title="Fumikiri",
        version=running_version(),
        lifespan=lifespan,
        openapi_url=None,
    )
    app.state.door, app.state.behind_proxy = door, behind_proxy
    app.add_middleware(CrossOrigin, paths=FROM_OTHER_BOXES)
    app.add_middleware(Fence)
    app.add_middleware(EventSockets)
    explain_failures(app)
    serve_openapi(app)
    reads = SlowReads()
    for router in (
        terminal_api(terminals, shared.phones if shared else None),
        console_api(locks, link, plans.describer.berths, stopping),
        alarm_api(locks, link, stopping),
        station_api(locks, link),
        plan_api(plans),
        describer_api(plans, link),
        worker_api(workers, link),
        road_api(road),
        centre_api(line.centre if line else None, link, stopping),
        sharing_api(shared),
        journal_api(site, folder, reads),
        replay_api(locks, folder, link, reads),
        diagram_api(),
        enrolment_api(terminals),
        accounts_api.router,
        simulation_api(folder, link),
        desk_api(site, folder, link),
    ):
        app.include_router(router, prefix="/api/v1", responses={"4XX": {"model": Problem}})
    pages, simulated = menu(locks), partial(remote.running, folder)
    paths = {page.name: page.path for page in pages} | {"worker": "/worker"}
    app.include_router(menu_pages(site, pages, simulated))
    app.include_router(sign_in_pages(paths, simulated))
    app.include_router(emergency_pages.terminal_page(terminals, simulated))
    app.include_router(worker_pages.worker_page(workers, simulated))
    app.include_router(road_pages.driver_page(road, simulated))
    app.mount("/static", scripts_in(SHELL_SCRIPTS, INSTRUCTOR, *SERVICES.glob("*/static")))
    app.mount("/driver", scripts_in(road_pages.PHONE))
    app.mount("/worker", scripts_in(worker_pages.PHONE))
    # Terminals keep the kit offline under this address, so every phone's page finds it here.
    app.mount("/terminal", scripts_in(emergency_pages.PHONE, PHONE_KIT))

    @app.get("/healthz", responses={503: {"model": Health}})
    async def healthz(response: Response) -> Health:
        """200 while the control cycle is running, and 503 otherwise."""
        health = health_of(link.status)
        response.status_code = 200 if health.status == "ok" else 503
        return health

    app.include_router(metrics_api(link, terminals.in_contact, site.metrics == "token"))
    return app


def menu(locks: Locks) -> list[Page]:
    centre = [BOXES] if locks.site.mqtt and locks.site.mqtt.boxes else []
    console = console_page(locks)
    working = [console, ALARMS, PLAN, MACHINES, JOURNAL, replay_page(console)]
    return [START, *centre, *working, emergency_pages.TERMINALS, ACCOUNTS]


def _workers(
    locks: Locks, folder: Path, link: ControlLink, plans: PlanService
) -> WorkerService | None:
    if (site := locks.site).line is None:
        return None
    watch = Watch(site.line, site.workers, locks.sections, site.mqtt, stop_signals(locks))
    workers = WorkerService(watch, folder, link, plans.describer, plans.journeys)
    link.on_status.append(lambda status: workers.follow("", occupancy_of(site, status)))
    link.on_status.append(
        lambda status: workers.follow_signals(Aspects.of(locks, signalling_of(site, status)))
    )
    return workers
