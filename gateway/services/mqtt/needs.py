"""What the line needs of the other services. gateway/app.py hands it over."""

from collections.abc import AsyncIterator, Collection, Mapping
from typing import Protocol


class Describer(Protocol):
    @property
    def berths(self) -> Mapping[str, str]:
        """The train number in each berth."""

    def heard(self, area: str, now_utc_s: float) -> None: ...
    def vacated(self, clear: Collection[str]) -> None: ...
    def presume(
        self, description: str, left: str | None, entered: str, at_utc_s: float
    ) -> None: ...
    def step(
        self, description: str, left: str | None, entered: str | None, at_utc_s: float
    ) -> None: ...


class Traffic(Protocol):
    """Follows trains along the whole line, from one box to the next."""

    def follow(self, area: str, reads: Mapping[str, str]) -> None: ...
    def heads(self, area: str) -> list[tuple[str, str]]:
        """Each train's number, with the block of its head."""


class OwnTerminal(Protocol):
    """One that this box holds, as it stands whenever it is read."""

    @property
    def id(self) -> str: ...
    @property
    def key_hash(self) -> str | None: ...
    @property
    def expires_utc_s(self) -> float: ...
    @property
    def revoked(self) -> bool: ...

    @property
    def releases(self) -> int:
        """How often its lock-out has been released here."""

    @property
    def completed_utc_s(self) -> float:
        """When its last notification here was made; 0 unless that was completed."""

    @property
    def locked_here(self) -> bool: ...

    def lock_elsewhere(self, since_utc_s: float | None) -> None: ...
    async def release(self, who: str) -> None: ...


class Terminals(Protocol):
    @property
    def most(self) -> int: ...

    def get(self, terminal_id: str) -> OwnTerminal | None: ...
    def each_in_turn(self) -> AsyncIterator[OwnTerminal]: ...
    async def take_in(
        self, terminal_id: str, key_hash: str | None, expires_utc_s: float, revoked: bool, who: str
    ) -> OwnTerminal:
        """Registers it here, or adds what this box did not know."""
