"""Instructions to the engineer at the keyboard, given while the panels go on being polled."""

import asyncio
import os
import select
import sys
import termios
from contextlib import suppress

from gateway.bench.commissioning.wires import LOOK_S

_STDIN = 0
_LONGEST_ANSWER = 80


class Keyboard:
    def say(self, text: str) -> None:
        with suppress(OSError):  # The terminal may have hung up, and the record is still to write.
            print(text, file=sys.stderr, flush=True)

    async def ask(self, instruction: str) -> str:
        """The line typed in answer. Raises EOFError once nobody can answer."""
        with suppress(termios.error):  # An Enter pressed twice must not answer this as well.
            termios.tcflush(_STDIN, termios.TCIFLUSH)
        self.say(instruction)
        line = b""
        while len(line) < _LONGEST_ANSWER and (byte := await _next_byte()) != b"\n":
            line += byte
        return line.decode(errors="replace").strip()


async def _next_byte() -> bytes:
    with suppress(OSError):
        while not select.select([_STDIN], [], [], 0)[0]:
            await asyncio.sleep(LOOK_S)
        if byte := os.read(_STDIN, 1):
            return byte
    raise EOFError
