"""What the control cycle and a driver promise each other, whatever the bus.

Everything runs on one asyncio loop. A device is *lost* until its driver has written every output
off and read that back; its first `reading` says that it is in service. From `lost` until the next
`reading` the driver forgets what it was told to drive and feeds no dead-man.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol


@dataclass
class LinkStatistics:
    polls: int = 0
    failures: int = 0
    round_trip_s: float | None = None
    fault: str | None = "not yet polled"
    """Why the device is lost, in an operator's words; None while it is in service."""


class Listener(Protocol):
    """The control cycle. Both calls return once a step has completed, and neither raises."""

    def reading(self, panel: str, inputs: Mapping[int, bool]) -> None:
        """A good poll: every input that the site names on this panel, by number."""

    def lost(self, panel: str, cause: str) -> None:
        """A failed poll, or anything else that makes the panel's inputs or outputs unknown."""


class Device(Protocol):
    statistics: LinkStatistics

    def drive(self, outputs: Mapping[int, bool]) -> None:
        """Sets outputs by number; those left out keep their value. Never blocks.

        Changes go to the device straight away, ahead of any poll that is waiting.
        """

    def feed(self) -> None:
        """Says that a control step has completed. Each call permits one feed of the dead-man."""

    async def settled(self) -> None:
        """Returns once all that `drive` was given has been written, or the device is lost."""


class Field(Protocol):
    """All of a site's devices."""

    @property
    def devices(self) -> Mapping[str, Device]: ...

    async def run(self, listener: Listener) -> None:
        """Polls every link on its own, and reconnects, until `stop`."""

    async def stop(self) -> None:
        """Writes every output off wherever the device answers, and closes. Takes bounded time."""
