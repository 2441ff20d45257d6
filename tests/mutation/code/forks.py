"""Plants one slip in a fork of this process, and tries checks there until one fails."""

import os
import resource
import signal
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

_SPARE_BYTES = 1 << 30


@dataclass(frozen=True, eq=False)
class Check:
    kind: str
    name: str
    passes: Callable[[], bool]


class Judge:
    """Tries first what costs least for what it has caught nearby. The order changes no verdict."""

    def __init__(self):
        self._cost_s, self._caught = {}, defaultdict(Counter)

    def time(self, checks, prepare):
        """With no slip. A check that failed even so would seem to catch them all."""

        def timed(say):
            prepare()
            for check in fresh:
                began_s = time.process_time()
                if not check.passes():
                    return
                say(time.process_time() - began_s)

        fresh = [check for check in checks if check not in self._cost_s]
        self._cost_s.update(zip(fresh, map(float, in_a_fork(timed)), strict=False))
        if failing := [check.name for check in fresh if check not in self._cost_s]:
            raise SystemExit(f"{failing[0]} fails with no slip planted")

    def catcher(self, slip, checks):
        """A check fails too if it raises, or takes many times its usual work."""

        def tried(say):
            slip.plant()
            for number, check in enumerate(ordered):
                say(number)
                allow(3 + 5 * self._cost_s[check])
                if not check.passes():
                    return
            say(len(ordered))

        here, near = self._caught[slip.file, slip.scope], self._caught[slip.file]
        ordered = sorted(checks, key=lambda c: self._cost_s[c] / (1 + 3 * near[c] + 30 * here[c]))
        if not (said := in_a_fork(tried)):
            raise RuntimeError(f"this slip cannot be planted: {slip.key}")
        if (reached := int(said[-1])) == len(ordered):
            return None
        here[ordered[reached]] += 1
        near[ordered[reached]] += 1
        return ordered[reached]


def allow(processor_s):
    """Ends this fork after that much more work, however busy the computer is."""
    signal.setitimer(signal.ITIMER_PROF, processor_s)


def in_a_fork(work):
    """All that it says before it returns, raises or is ended."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            pages = int(Path("/proc/self/statm").read_text().split()[0])
            most = pages * resource.getpagesize() + _SPARE_BYTES
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
            with suppress(Exception):
                work(lambda said: os.write(writing, f"{said}\n".encode()))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as stream:
        said = stream.read().splitlines()
    os.waitpid(child, 0)
    return said
