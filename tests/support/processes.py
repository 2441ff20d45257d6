"""Real processes and sockets for tests: everything started here is stopped here."""

import asyncio
import random
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import wraps
from pathlib import Path

from tests.support.forked import forked

FUMIKIRI = [sys.executable, "-m", "gateway"]


def fumikiri(*arguments, timeout_s=120, check=False, **options):
    """Runs one command to its end."""
    done = forked(list(map(str, arguments)), timeout_s, **options)
    assert not (check and done.returncode), done.stderr
    return done


@contextmanager
def running(command, **options):
    """A process that is asked to stop, and then made to, when the block ends."""
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def children(pid):
    found = []
    for path in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            found += map(int, path.read_text().split())
    return found


def free_port():
    """Below those that the kernel hands out, so that no connection takes it before it is used."""
    for port in random.SystemRandom().sample(range(20_000, 32_768), 100):
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise AssertionError("no port is free")


def wait_for(condition, what="the condition", timeout_s=20):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.005)
    return value


def scene(play):
    """Lets a test be written as a coroutine."""
    return wraps(play)(lambda **arguments: asyncio.run(play(**arguments)))
