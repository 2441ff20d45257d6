"""Pseudo-terminals that stand in for serial ports."""

import os
import tty
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from hal.modbus.ports import Received, Tty


@contextmanager
def pty_at(received: Received, at: Path | None = None) -> Iterator[tuple[Tty, str]]:
    """Our end, and the path of the other: `at`, which must not exist, or a fresh one."""
    with ExitStack() as stack:
        if at and at.is_symlink() and not at.exists():
            at.unlink()
        ours, theirs = os.openpty()
        # Held open, so that our end lives through the other program's comings and goings.
        stack.callback(os.close, theirs)
        tty.setraw(theirs)
        master = Tty(ours, lambda: os.close(ours), received, lambda _: None)
        stack.callback(master.close)
        path = os.ttyname(theirs)
        if at:
            # If we are killed, a link through /proc dangles. One straight to the terminal would
            # soon point at somebody's shell.
            held = Path(f"/proc/{os.getpid()}/fd/{theirs}")
            at.symlink_to(held if held.exists() else path)
            stack.callback(at.unlink, missing_ok=True)
        yield master, str(at or path)
