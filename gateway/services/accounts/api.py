"""Signing in, and an admin's work on accounts and tokens."""

from typing import Annotated, Self

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import Field

from gateway.base.accounts import access, passwords
from gateway.base.accounts.access import COOKIE, Admin, Viewer, address_of, door_of
from gateway.base.accounts.roles import Caller, Role
from gateway.base.accounts.store import Accounts
from gateway.base.errors import RefusedError
from gateway.base.http.message import Message

router = APIRouter(tags=["accounts"])

Name = Annotated[str, Field(max_length=64)]
Password = Annotated[str, Field(max_length=passwords.LONGEST)]


class Identity(Message):
    name: Name
    role: Role

    @classmethod
    def of(cls, caller: Caller) -> Self:
        return cls(name=caller.name, role=caller.role)


class SignIn(Message):
    name: Name
    password: Password


class NewAccount(Identity):
    password: Password


class AccountChange(Message):
    role: Role | None = None
    password: Password | None = None


class PasswordChange(Message):
    current: Password
    password: Password


class NewToken(Identity):
    token: str
    """Shown this once."""


@router.post("/session", status_code=204)
async def sign_in(given: SignIn, request: Request, response: Response) -> None:
    """Sets the session cookie."""
    access.refuse_other_sites(request)
    secret = await door_of(request).sign_in(given.name, given.password, address_of(request))
    access.keep_session(request, response, secret)


@router.get("/session")
async def who_am_i(caller: Viewer) -> Identity:
    return Identity.of(caller)


@router.delete("/session", status_code=204)
async def sign_out(caller: Viewer, request: Request, response: Response) -> None:
    _require_account(caller)
    await door_of(request).ask(lambda store: store.sign_out(request.cookies[COOKIE], caller))
    response.delete_cookie(COOKIE)


@router.put("/session/password", status_code=204)
async def change_own_password(given: PasswordChange, caller: Viewer, request: Request) -> None:
    """Ends the account's other sessions."""
    _require_account(caller)
    door, session = door_of(request), request.cookies[COOKIE]
    if not await door.check(caller.name, given.current, address_of(request)):
        raise HTTPException(409, "the current password is wrong")
    hashed = await door.hashed(given.password)
    await door.ask(lambda store: store.set_password(caller.name, hashed, caller.who, session))


@router.get("/accounts")
async def list_accounts(_: Admin, request: Request) -> list[Identity]:
    return [Identity.of(one) for one in await door_of(request).ask(Accounts.accounts)]


@router.post("/accounts", status_code=201)
async def add_account(given: NewAccount, caller: Admin, request: Request) -> Identity:
    hashed = await door_of(request).hashed(given.password)
    await door_of(request).ask(lambda store: store.add(given.name, given.role, hashed, caller.who))
    return Identity(name=given.name, role=given.role)


@router.patch("/accounts/{name}", status_code=204)
async def change_account(name: str, given: AccountChange, caller: Admin, request: Request) -> None:
    """A new password ends the account's sessions."""
    door, role = door_of(request), given.role
    _require_another(name, caller)
    if given.password is not None:
        hashed = await door.hashed(given.password)
        await door.ask(lambda store: store.set_password(name, hashed, caller.who))
    if role:
        await door.ask(lambda store: store.set_role(name, role, caller.who))


@router.delete("/accounts/{name}", status_code=204)
async def remove_account(name: str, caller: Admin, request: Request) -> None:
    _require_another(name, caller)
    await door_of(request).ask(lambda store: store.remove(name, caller.who))


@router.get("/tokens")
async def list_tokens(_: Admin, request: Request) -> list[Identity]:
    return [Identity.of(one) for one in await door_of(request).ask(Accounts.tokens)]


@router.post("/tokens", status_code=201)
async def add_token(given: Identity, caller: Admin, request: Request) -> NewToken:
    token = await door_of(request).ask(lambda s: s.add_token(given.name, given.role, caller.who))
    return NewToken(name=given.name, role=given.role, token=token)


@router.delete("/tokens/{name}", status_code=204)
async def revoke_token(name: str, caller: Admin, request: Request) -> None:
    await door_of(request).ask(lambda store: store.revoke_token(name, caller.who))


def _require_account(caller: Caller) -> None:
    if caller.is_token:
        raise RefusedError("a token has no session and no password")


def _require_another(name: str, caller: Caller) -> None:
    if not caller.is_token and name.lower() == caller.name.lower():
        raise RefusedError(
            "that is your own account; ask another admin, so that one always remains"
        )
