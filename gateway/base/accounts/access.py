"""What a handler names to demand a role: `caller: Operator`. The OpenAPI document shows it."""

from typing import Annotated

from fastapi import Depends, HTTPException, Request, Response, Security
from fastapi.security import APIKeyCookie, HTTPAuthorizationCredentials, HTTPBearer, SecurityScopes

from gateway.base.accounts.door import Door
from gateway.base.accounts.roles import Caller, Role

COOKIE = "fumikiri_session"
# Another site's page cannot add a header, since we grant no cross-origin request.
PAGE_HEADER = "X-Requested-With"

_TOKEN = HTTPBearer(scheme_name="token", description="From `fumikiri token add`.", auto_error=False)
_SESSION = APIKeyCookie(
    name=COOKIE,
    scheme_name="session",
    description=f"From signing in. A change also needs the header `{PAGE_HEADER}`, with any value.",
    auto_error=False,
)


def door_of(request: Request) -> Door:
    door: Door = request.app.state.door
    return door


def address_of(request: Request) -> str:
    return request.client.host[:64] if request.client else "unknown"


def unauthorised(why: str) -> HTTPException:
    return HTTPException(401, why, {"WWW-Authenticate": "Bearer"})


async def who_asks(request: Request) -> Caller | None:
    """Looks the credential up afresh, so it serves a stream that outlives it too."""
    token = await _TOKEN(request)
    return await door_of(request).identify(
        token.credentials if token else None, request.cookies.get(COOKIE)
    )


def refuse_other_sites(request: Request) -> None:
    if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
        raise HTTPException(403, "another site may not make changes here")


def keep_cookie(
    request: Request, response: Response, name: str, value: str, lasts_s: int | None = None
) -> None:
    secure = request.url.scheme == "https" or request.app.state.behind_proxy
    response.set_cookie(name, value, lasts_s, httponly=True, samesite="lax", secure=secure)


def keep_session(request: Request, response: Response, secret: str) -> None:
    keep_cookie(request, response, COOKIE, secret)


async def _admit(
    needed: SecurityScopes,
    request: Request,
    token: Annotated[HTTPAuthorizationCredentials | None, Depends(_TOKEN)],
    _session: Annotated[str | None, Depends(_SESSION)],
) -> Caller:
    if (caller := await who_asks(request)) is None:
        raise unauthorised("sign in, or send a token as `Authorization: Bearer TOKEN`")
    if not caller.role.covers(role := Role(needed.scopes[0])):
        raise HTTPException(403, f"this needs the role {role}, and {caller.name} has {caller.role}")
    if request.method not in ("GET", "HEAD"):
        if token is None:
            refuse_other_sites(request)
            if PAGE_HEADER not in request.headers:
                raise HTTPException(403, f"a change by cookie needs the header {PAGE_HEADER}")
        door_of(request).changes.take(caller.who)
    return caller


Reporter = Annotated[Caller, Security(_admit, scopes=[Role.VEHICLE])]
Viewer = Annotated[Caller, Security(_admit, scopes=[Role.VIEWER])]
Worker = Annotated[Caller, Security(_admit, scopes=[Role.WORKER])]
Operator = Annotated[Caller, Security(_admit, scopes=[Role.OPERATOR])]
Admin = Annotated[Caller, Security(_admit, scopes=[Role.ADMIN])]
Dispatcher = Annotated[Caller, Security(_admit, scopes=[Role.DISPATCHER])]
