"""One CAN bus, shared by its nodes and reopened when it fails."""

import asyncio
from typing import Protocol

from hal.canbus.adapter import Adapter, Frame
from hal.device import FaultKind, LinkFault
from specs.site.links import CanLink

# An slcan adapter takes 2 s to open.
_OPEN_S = 5.0
_CLOSE_S = 1.0
_NODE_BITS = 0x7F


class Member(Protocol):
    in_service: bool

    def heard(self, function: int, frame: Frame) -> None: ...

    def bus_failed(self, fault: LinkFault) -> None: ...


class Bus:
    def __init__(self, link: CanLink) -> None:
        self.link = link
        self.members: dict[int, Member] = {}
        self._adapter: Adapter | None = None
        self._previous: Adapter | None = None
        self._opening = asyncio.Lock()
        self._closed_because = f"{link.endpoint} is not open"

    @property
    def in_use(self) -> bool:
        return any(member.in_service for member in self.members.values())

    async def open(self) -> None:
        async with self._opening:
            if not self._adapter:
                if self._previous:
                    await self._previous.ended(_CLOSE_S)
                self._adapter = Adapter(self.link, self._received, self.close)
            try:
                async with asyncio.timeout(_OPEN_S):
                    await self._adapter.opened()
            except TimeoutError:
                self.close("it does not open")
        if not self._adapter:
            raise LinkFault(FaultKind.UNREACHABLE, self._closed_because)

    def send(self, identifier: int, data: bytes, within_s: float) -> None:
        if not self._adapter:
            raise LinkFault(FaultKind.UNREACHABLE, self._closed_because)
        self._adapter.send(identifier, data, within_s)

    def close(self, cause: str) -> None:
        """Frames that are still waiting are thrown away."""
        if self._adapter:
            self._adapter.close()
            self._adapter, self._previous = None, self._adapter
            self._closed_because = f"{self.link.endpoint}: {cause}"
            for member in self.members.values():
                member.bus_failed(LinkFault(FaultKind.UNREACHABLE, self._closed_because))

    async def aclose(self) -> None:
        self.close("the gateway stopped")
        if self._previous:
            await self._previous.ended(_CLOSE_S)

    def _received(self, frame: Frame) -> None:
        if member := self.members.get(frame.identifier & _NODE_BITS):
            member.heard(frame.identifier & ~_NODE_BITS, frame)
