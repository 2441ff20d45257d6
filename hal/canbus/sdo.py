"""Reads and writes of a node's object dictionary, four bytes at most.

canopen's own client blocks a thread, and takes a confirmation of any object as its own.
"""

import asyncio
from collections.abc import Callable

from canopen.sdo import constants as sdo
from canopen.sdo.exceptions import SdoAbortedError

from hal.canbus.protocol import Entry
from hal.device import FaultKind, LinkFault
from specs.files.units import show_duration

_SPECIFIER = 0xE0


class Aborted(LinkFault):
    def __init__(self, purpose: str, code: int) -> None:
        super().__init__(FaultKind.REFUSED, f"{purpose} was refused: {SdoAbortedError(code)}")
        self.code = code


class SdoChannel:
    def __init__(self, node: int, send: Callable[[bytes], None], timeout_s: float) -> None:
        self._node, self._send, self._timeout_s = node, send, timeout_s
        self._pending: tuple[bytes, asyncio.Future[bytes | LinkFault]] | None = None

    async def read(self, entry: Entry) -> int:
        purpose = f"reading {entry}"
        reply = await self._ask(purpose, sdo.REQUEST_UPLOAD, entry, 0)
        if reply[0] & (_SPECIFIER | sdo.EXPEDITED) != sdo.RESPONSE_UPLOAD | sdo.EXPEDITED:
            raise _wrong(purpose, reply)
        size = 4 - (reply[0] >> 2 & 3) if reply[0] & sdo.SIZE_SPECIFIED else entry.size
        return int.from_bytes(reply[4 : 4 + min(size, entry.size)], "little")

    async def write(self, entry: Entry, value: int) -> None:
        purpose = f"writing {entry}"
        command = sdo.REQUEST_DOWNLOAD | sdo.EXPEDITED | sdo.SIZE_SPECIFIED | (4 - entry.size) << 2
        reply = await self._ask(purpose, command, entry, value)
        if reply[0] != sdo.RESPONSE_DOWNLOAD:
            raise _wrong(purpose, reply)

    def heard(self, reply: bytes) -> None:
        if not self._pending:
            return
        if len(reply) != 8:
            self.finish(_wrong("an SDO request", reply))
        elif reply[1:4] == self._pending[0]:  # Any other is a late reply to an earlier request.
            self.finish(reply)

    def finish(self, outcome: bytes | LinkFault) -> None:
        if self._pending and not self._pending[1].done():
            self._pending[1].set_result(outcome)

    async def _ask(self, purpose: str, command: int, entry: Entry, value: int) -> bytes:
        request = sdo.SDO_STRUCT.pack(command, entry.index, entry.sub) + value.to_bytes(4, "little")
        loop = asyncio.get_running_loop()
        self._pending = request[1:4], loop.create_future()
        cause = f"no reply from node {self._node} within {show_duration(self._timeout_s)}"
        timer = loop.call_later(self._timeout_s, self.finish, LinkFault(FaultKind.SILENT, cause))
        try:
            self._send(request)
            reply = await self._pending[1]
        finally:
            timer.cancel()
            self._pending = None
        if isinstance(reply, LinkFault):
            raise reply
        if reply[0] == sdo.RESPONSE_ABORTED:
            raise Aborted(purpose, int.from_bytes(reply[4:], "little"))
        return reply


def _wrong(purpose: str, reply: bytes) -> LinkFault:
    return LinkFault(FaultKind.BAD_REPLY, f"the reply to {purpose} is wrong: {reply.hex(' ')}")
