"""The page that signs a person in, and an admin's page of accounts."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from gateway.base.accounts import access, passwords
from gateway.base.accounts.roles import Role
from gateway.base.accounts.store import DEMO_ACCOUNT, Accounts
from gateway.base.shell.pages import Page, Simulated
from gateway.base.shell.render import render

TEMPLATES = Path(__file__).with_name("templates")
ACCOUNTS = Page(
    "accounts",
    "Accounts",
    "People who sign in, and tokens for devices.",
    TEMPLATES,
    Role.ADMIN,
    {"roles": list(Role), "shortest_password": passwords.SHORTEST},
)


def sign_in_pages(paths: Mapping[str, str], simulated: Simulated) -> APIRouter:
    """`paths` has, by name, the only pages to which a person may be sent on."""
    router = APIRouter(include_in_schema=False)

    @router.get("/sign-in")
    async def sign_in_page(request: Request, then: str = "") -> Response:
        anybody = await access.door_of(request).ask(Accounts.accounts)
        return render(
            TEMPLATES / "sign-in.html", then=paths.get(then, "/"), no_accounts=not anybody
        )

    @router.get("/demo")
    async def demo_link(
        request: Request, key: Annotated[str, Query(max_length=100)] = ""
    ) -> Response:
        """The link that `fumikiri demo` prints."""
        if not await simulated():
            return RedirectResponse("/", 303)
        secret = await access.door_of(request).sign_in(
            DEMO_ACCOUNT, key, access.address_of(request)
        )
        access.keep_session(request, response := RedirectResponse("/console", 303), secret)
        return response

    return router
