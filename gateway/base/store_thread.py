"""A store as the services process uses it: on a thread of its own, so the disk delays no answer."""

import asyncio
import logging
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

from gateway.base.store import DamagedError, Store
from gateway.control.socket.protocol import Note
from gateway.control.state import database

NOTES_AT_ONCE = 100

Kept = TypeVar("Kept", bound=Store)
Result = TypeVar("Result")
log = logging.getLogger(__name__)


class Keeper(Generic[Kept]):
    def __init__(self, kind: type[Kept], folder: Path) -> None:
        self._disk = ThreadPoolExecutor(1, kind.FILE)
        self.store = _open(kind, folder)
        """For use before the first `ask` only."""

    async def ask(self, question: Callable[[Kept], Result]) -> Result:
        return await asyncio.get_running_loop().run_in_executor(self._disk, question, self.store)

    async def post_waiting(self, post: Callable[[Note], bool]) -> None:
        """Hands waiting journal entries to `post`, until it declines one."""
        posted = 0
        for number, note in (await self.ask(lambda s: s.waiting_notes(NOTES_AT_ONCE))).items():
            if not post(note):
                break
            posted = number
        if posted:
            await self.ask(lambda store: store.forget_notes(posted))

    async def aclose(self) -> None:
        await self.ask(Store.close)
        self._disk.shutdown()


def _open(kind: type[Kept], folder: Path) -> Kept:
    try:
        return kind(folder)
    except DamagedError as error:
        detail = f"it is set aside, and {kind.IF_LOST}"
        log.error("%s; %s", error, detail)
    database.set_aside(folder / kind.FILE)
    store = kind(folder)
    with suppress(sqlite3.Error):
        store.note(Note(kind.FILE, "damaged", detail, "gateway"))
    return store
