"""Makes a failing run as short as it can be."""

from collections.abc import Awaitable, Callable
from dataclasses import replace

from safety.testing.events import Run


async def shrunk(run: Run, still_fails: Callable[[Run], Awaitable[bool]], most_tries: int) -> Run:
    """Leaves out ever smaller stretches of events, until no single one can go."""
    size = max(1, len(run.events) // 2)
    while most_tries > 0:
        before, at = len(run.events), 0
        while at < len(run.events) and most_tries > 0:
            shorter = replace(run, events=run.events[:at] + run.events[at + size :])
            most_tries -= 1
            if await still_fails(shorter):
                run = shorter
            else:
                at += size
        if size == 1 and len(run.events) == before:
            break
        size = max(1, size // 2)
    return run
