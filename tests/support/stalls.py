"""A pytest plugin: a test that fails while this machine stalls is run again.

Many tests keep real time against a gateway that rightly drops every link when it is held up, so
such a failure says nothing of the code. A failure on a steady machine stands at once, as does that
of a test marked `logic`.
"""

import os
import threading
from collections import deque
from time import monotonic

import pytest

from tests.support.order import is_logic

# Links that time out after the default 200 ms feel less than that.
STALL_S = 0.12
TICK_S = 0.02
RERUNS = 3


class StalledError(Exception):
    """Raised from the failure that it puts in doubt."""


class Witness:
    """Sleeps on each processor, since a host may hold up one of a virtual machine's alone."""

    def __init__(self):
        self._stalls, self._stop = deque(maxlen=10_000), threading.Event()
        self._woke_s = dict.fromkeys(sorted(os.sched_getaffinity(0))[:8], monotonic())
        self._since_s = 0.0
        for processor in self._woke_s:
            threading.Thread(target=self._watch, args=[processor], daemon=True).start()

    def pytest_itemcollected(self, item):
        if not is_logic(item):
            item.add_marker(pytest.mark.flaky(reruns=RERUNS, only_rerun=[StalledError]))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_setup(self, item):
        self._since_s = monotonic()
        return (yield from self._judged(item))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item):
        return (yield from self._judged(item))

    def pytest_unconfigure(self):
        self._stop.set()

    def _judged(self, item):
        try:
            return (yield)
        except (Exception, pytest.fail.Exception) as failure:
            if not is_logic(item) and (longest_s := self._longest_s()) >= STALL_S:
                raise StalledError(f"this machine stalled for {longest_s:.2f} s") from failure
            raise

    def _longest_s(self):
        unreported_s = monotonic() - min(self._woke_s.values()) - TICK_S
        ended = (length_s for end_s, length_s in list(self._stalls) if end_s > self._since_s)
        return max([unreported_s, *ended])

    def _watch(self, processor):
        os.sched_setaffinity(0, {processor})
        while not self._stop.wait(TICK_S):
            now_s = monotonic()
            if (length_s := now_s - self._woke_s[processor] - TICK_S) >= STALL_S:
                self._stalls.append((now_s, length_s))
            self._woke_s[processor] = now_s


def pytest_configure(config):
    config.pluginmanager.register(Witness())
