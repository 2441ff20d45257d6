"""Puts simulated nodes on a CAN bus, or behind a pseudo-terminal that acts as an slcan adapter."""

import asyncio
import re
from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from dataclasses import replace
from pathlib import Path

from hal.canbus.adapter import Adapter
from hal.modbus.ports import Tty
from hal.simulated.can_node import SimulatedCanNode
from hal.simulated.ptys import pty_at
from specs.site.channel_use import ChannelUse
from specs.site.links import CanLink

_SLCAN_FRAME = re.compile(rb"t([0-9A-Fa-f]{3})[0-8]((?:[0-9A-Fa-f]{2}){0,8})")
_LONGEST_LINE = 64
_SEND_WITHIN_S = 60.0


class SlcanLines:
    """Turns the text that a host sends its adapter into frames."""

    def __init__(self, received: Callable[[int, bytes], None]) -> None:
        self._received = received
        self._unread = b""

    def received(self, data: bytes) -> None:
        *lines, rest = (self._unread + data).split(b"\r")
        self._unread = rest[-_LONGEST_LINE:]
        for line in lines:
            if frame := _SLCAN_FRAME.fullmatch(line):
                self._received(int(frame[1], 16), bytes.fromhex(frame[2].decode()))


def slcan_line(identifier: int, data: bytes) -> bytes:
    return f"t{identifier:03X}{len(data)}{data.hex().upper()}\r".encode()


async def serve_can(
    stack: AsyncExitStack, link: CanLink, group: list[ChannelUse], free: bool
) -> tuple[CanLink, Mapping[str, SimulatedCanNode]]:
    """Raises OSError."""
    nodes: dict[str, SimulatedCanNode] = {}

    def received(identifier: int, data: bytes) -> None:
        for node in nodes.values():
            node.receive(identifier, data)

    is_port = link.interface == "slcan" and link.channel.startswith("/")
    port = Path(link.channel.partition("@")[0])
    if free or (is_port and not await asyncio.to_thread(port.exists)):
        lines = SlcanLines(received)
        tty, path = stack.enter_context(pty_at(lines.received, None if free else port))
        link = replace(link, interface="slcan", channel=path) if free else link

        send = _through(tty)
    elif is_port or link.interface in ("socketcan", "virtual"):
        send = await _join_bus(stack, link, received)
    else:
        raise OSError("only socketcan, virtual and an slcan port on this machine can be simulated")
    for use in group:
        nodes[use.name] = SimulatedCanNode(use.panel, send)
        stack.callback(nodes[use.name].close)
    return link, nodes


def _through(tty: Tty) -> Callable[[int, bytes], None]:
    return lambda identifier, data: tty.send(slcan_line(identifier, data))


async def _join_bus(
    stack: AsyncExitStack, link: CanLink, received: Callable[[int, bytes], None]
) -> Callable[[int, bytes], None]:
    failures: list[str] = []
    adapter = Adapter(link, lambda frame: received(frame.identifier, frame.data), failures.append)
    stack.push_async_callback(adapter.ended, 1)
    stack.callback(adapter.close)
    await adapter.opened()
    if failures:
        raise OSError(failures[0])
    return lambda identifier, data: adapter.send(identifier, data, _SEND_WITHIN_S)
