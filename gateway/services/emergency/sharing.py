"""This box's terminals, as they are shared with other boxes."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from functools import partial

from gateway.services.emergency.enrolment.registry import (
    MOST_TERMINALS,
    Registration,
    Registry,
    served_crossings,
)
from gateway.services.emergency.notification import Outcome
from gateway.services.emergency.service import TerminalService, now
from gateway.services.emergency.terminal import Terminal


@dataclass(frozen=True)
class Shared:
    _service: TerminalService
    _terminal: Terminal

    @property
    def id(self) -> str:
        return self._terminal.id

    @property
    def key_hash(self) -> str | None:
        return self._terminal.registration.key_hash

    @property
    def expires_utc_s(self) -> float:
        return self._terminal.registration.expires_utc_s

    @property
    def revoked(self) -> bool:
        return self._terminal.registration.revoked

    @property
    def releases(self) -> int:
        return self._terminal.registration.releases

    @property
    def completed_utc_s(self) -> float:
        last = self._terminal.notification
        return last.pressed_utc_s if last and last.outcome is Outcome.COMPLETED else 0

    @property
    def locked_here(self) -> bool:
        return self._terminal.locked_here

    def lock_elsewhere(self, since_utc_s: float | None) -> None:
        self._terminal.note_lockout_elsewhere(since_utc_s, now())

    async def release(self, who: str) -> None:
        await self._service.change(partial(Registry.release, terminal=self.id, who=who))


class Sharing:
    most = MOST_TERMINALS

    def __init__(self, service: TerminalService) -> None:
        self._service = service

    def get(self, terminal_id: str) -> Shared | None:
        terminal = self._service.terminals.get(terminal_id)
        return Shared(self._service, terminal) if terminal else None

    async def each_in_turn(self) -> AsyncIterator[Shared]:
        async for terminal in self._service.each_in_turn():
            yield Shared(self._service, terminal)

    async def take_in(
        self, terminal_id: str, key_hash: str | None, expires_utc_s: float, revoked: bool, who: str
    ) -> Shared:
        service = self._service
        terminal, crossings = service.terminals.get(terminal_id), served_crossings(service.site)
        theirs = Registration(
            terminal_id, None, crossings, expires_utc_s, revoked, key_hash=key_hash
        )
        if terminal is None or theirs.adds_to(terminal.registration):
            terminal = await service.change(partial(Registry.take_in, theirs=theirs, who=who))
        return Shared(service, terminal)
