"""The pages in the menu. Each is a frame that its script fills from the API, which checks all."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from gateway.base.accounts import access
from gateway.base.accounts.roles import Role
from gateway.base.shell.render import SHELL_TEMPLATES, render
from specs.site import Site

Simulated = Callable[[], Awaitable[bool]]
"""Whether a simulation stands behind the devices just now."""


@dataclass(frozen=True)
class Page:
    """Its template is NAME.html in `templates`, and its script /static/NAME.js."""

    name: str
    title: str
    summary: str
    templates: Path
    role: Role = Role.VIEWER
    facts: Mapping[str, object] = field(default_factory=dict)
    """What its template needs besides the site and the caller."""

    @property
    def path(self) -> str:
        return "/" if self.name == "start" else f"/{self.name}"


START = Page("start", "Start", "", SHELL_TEMPLATES)


def menu_pages(site: Site, pages: Sequence[Page], simulated: Simulated) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    stoppable = [(key, one.name or key) for key, one in site.crossings.items() if one.obstruction]

    def serving(page: Page) -> Callable[[Request], Awaitable[Response]]:
        async def serve(request: Request) -> Response:
            if (caller := await access.who_asks(request)) is None:
                return RedirectResponse(f"/sign-in?then={page.name}", 303)
            allowed = [one for one in pages if caller.role.covers(one.role)]
            template, status = page.templates / f"{page.name}.html", 200
            if page not in allowed:
                template, status = SHELL_TEMPLATES / "forbidden.html", 403
            return render(
                template,
                status,
                site=site,
                page=page,
                pages=allowed,
                caller=caller,
                operator=caller.role.covers(Role.OPERATOR),
                dispatcher=caller.role.covers(Role.DISPATCHER),
                admin=caller.role.covers(Role.ADMIN),
                stoppable=stoppable,
                simulated=await simulated(),
                **page.facts,
            )

        return serve

    for page in pages:
        router.get(page.path)(serving(page))
    return router
