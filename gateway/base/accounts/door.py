"""Checks passwords, and finds out who holds a credential."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing, asynccontextmanager
from functools import partial
from pathlib import Path

from fastapi import HTTPException

from gateway.base.accounts import passwords
from gateway.base.accounts.roles import Caller
from gateway.base.accounts.store import Accounts
from gateway.base.background import in_background, repeatedly
from gateway.base.http.limits import RateLimit
from gateway.base.store_thread import Keeper
from gateway.control.socket.protocol import Note

UPKEEP_S = 0.25


class Door:
    def __init__(self, folder: Path, post: Callable[[Note], bool]) -> None:
        self._keeper = Keeper(Accounts, folder)
        self.ask = self._keeper.ask
        self.changes = RateLimit("changes", 1200, 60)
        self._post = post
        # One at a time, so that guessing can take no more than one processor.
        self._hashing = ThreadPoolExecutor(1, "passwords")
        self._by_address = RateLimit("wrong passwords from this address", 10, 300)
        # Looser, so that one address cannot keep an operator out.
        self._by_name = RateLimit("wrong passwords for this name", 30, 300)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        post = partial(self._keeper.post_waiting, self._post)
        upkeep = repeatedly("journalling changes to accounts", post, UPKEEP_S)
        async with aclosing(self._keeper), in_background(upkeep):
            yield
        self._hashing.shutdown(cancel_futures=True)

    async def identify(self, token: str | None, session: str | None) -> Caller | None:
        if token is not None:
            return await self.ask(lambda store: store.by_token(token))
        if session is not None:
            return await self.ask(lambda store: store.by_session(session, time.time()))
        return None

    async def hashed(self, password: str) -> str:
        return await asyncio.wrap_future(self._hashing.submit(passwords.hashed, password))

    async def check(self, name: str, password: str, address: str) -> str | None:
        """Returns the stored hash if the password is right."""
        # Counted first, or guesses made all at once would all be tried.
        self._by_address.take(address)
        self._by_name.take(name.lower())
        stored = await self.ask(lambda store: store.password_hash(name))
        if await asyncio.wrap_future(self._hashing.submit(passwords.matches, password, stored)):
            self._by_address.give_back(address)
            self._by_name.give_back(name.lower())
            return stored
        # A name that we do not know may be a password typed in the wrong field.
        if stored:
            self._post(Note(f"account/{name}", "wrong password", f"from {address}", ""))
        return None

    async def sign_in(self, name: str, password: str, address: str) -> str:
        """Returns the new session's secret."""
        if not (stored := await self.check(name, password, address)):
            raise HTTPException(401, "the name or the password is wrong")
        return await self.ask(lambda store: store.sign_in(name, stored, time.time(), address))
