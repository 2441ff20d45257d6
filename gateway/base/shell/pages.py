"""The pages. Each is a frame that its script fills from the API, which makes every check."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import jinja2
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from gateway.base.accounts import access, passwords
from gateway.base.accounts.roles import Role
from gateway.base.accounts.store import DEMO_ACCOUNT, Accounts
from gateway.control.journal.reader import READABLE_KINDS
from gateway.services.console.track_plan import figures_of
from gateway.simulation import remote
from statemachines.wiring.station.locks import Locks

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("gateway.base.shell"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    summary: str
    role: Role = Role.VIEWER

    @property
    def path(self) -> str:
        return "/" if self.name == "start" else f"/{self.name}"


PAGES = (
    Page("start", "Start", ""),
    Page("boxes", "Boxes", "Every box that this centre follows, and its routes."),
    Page("console", "Console", "The line as it is now, with alarms, resets and link health."),
    Page("plan", "Plan", "The day's trains on a time-distance graph, with drafts and locks."),
    Page("machines", "Machines", "Every state machine, with its current state lit."),
    Page("journal", "Journal", "Every input, command, transition and alarm. Search it."),
    Page("terminals", "Terminals", "Register holders. Issue, renew and revoke phones.", Role.ADMIN),
    Page("accounts", "Accounts", "People who sign in, and tokens for devices.", Role.ADMIN),
)


def render(template: str, status: int = 200, **facts: object) -> HTMLResponse:
    return HTMLResponse(_TEMPLATES.get_template(template).render(facts), status)


def page_routes(locks: Locks, folder: Path) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    is_centre = locks.site.mqtt and locks.site.mqtt.boxes
    pages = [page for page in PAGES if page.name != "boxes" or is_centre]
    facts = {
        "site": locks.site,
        "interlocked": frozenset(locks.sections),
        "figures": figures_of(locks),
        "kinds": sorted(READABLE_KINDS),
        "roles": list(Role),
        "shortest_password": passwords.SHORTEST,
    }

    def serving(page: Page) -> Callable[[Request], Awaitable[Response]]:
        async def serve(request: Request) -> Response:
            if (caller := await access.who_asks(request)) is None:
                return RedirectResponse(f"/sign-in?then={page.name}", 303)
            allowed = [one for one in pages if caller.role.covers(one.role)]
            return render(
                f"{page.name}.html" if page in allowed else "forbidden.html",
                200 if page in allowed else 403,
                page=page,
                pages=allowed,
                caller=caller,
                operator=caller.role.covers(Role.OPERATOR),
                dispatcher=caller.role.covers(Role.DISPATCHER),
                admin=caller.role.covers(Role.ADMIN),
                simulated=await remote.running(folder),
                **facts,
            )

        return serve

    for page in pages:
        router.get(page.path)(serving(page))

    @router.get("/sign-in")
    async def sign_in_page(request: Request, then: str = "") -> Response:
        paths = {page.name: page.path for page in pages} | {"worker": "/worker"}
        anybody = await access.door_of(request).ask(Accounts.accounts)
        return render("sign-in.html", then=paths.get(then, "/"), no_accounts=not anybody)

    @router.get("/demo")
    async def demo_link(
        request: Request, key: Annotated[str, Query(max_length=100)] = ""
    ) -> Response:
        """The link that `fumikiri demo` prints."""
        if not await remote.running(folder):
            return RedirectResponse("/", 303)
        secret = await access.door_of(request).sign_in(
            DEMO_ACCOUNT, key, access.address_of(request)
        )
        access.keep_session(request, response := RedirectResponse("/", 303), secret)
        return response

    return router
