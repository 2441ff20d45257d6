"""What the workers' warning needs of the plan. gateway/app.py hands it over."""

from collections.abc import Awaitable, Callable, Collection, Mapping
from typing import Protocol


class Step(Protocol):
    """A describer's message. With neither berth it is a heartbeat."""

    @property
    def area(self) -> str | None: ...
    @property
    def description(self) -> str: ...
    @property
    def left(self) -> str | None: ...
    @property
    def entered(self) -> str | None: ...
    @property
    def at_utc_s(self) -> float: ...


class Describer(Protocol):
    @property
    def berths(self) -> Mapping[str, str]:
        """The train number in each berth."""

    def listen(self, listener: Callable[[Step], object]) -> None: ...


class Journey(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def destination(self) -> str: ...
    @property
    def delay_s(self) -> int | None: ...
    @property
    def stops(self) -> tuple[tuple[str, int], ...]:
        """Stations, with the dwell at each."""


LookUp = Callable[[Collection[str]], Awaitable[Mapping[str, Journey]]]
"""By train number. One that the plan does not know is left out."""
