"""The life of a device on any bus: recovery, service, loss, and when its dead-man is fed."""

import asyncio
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from time import monotonic

from hal.device import Drop, FaultKind, LinkFault, LinkStatistics, Listener, Trial
from specs.checks.bus_timing import reading_life_s
from specs.checks.bus_turns import FEEDS_PER_TIMEOUT
from specs.files.units import show_duration
from specs.site.channel_use import ChannelUse

_FIRST_RETRY_S = 0.05
_SLOWEST_RETRY_S = 1.0
# A device that fails again within this time has not really come back, so retries keep slowing.
_STEADY_S = 1.0


class Driver(ABC):
    """Implements `hal.device.Device`. A subclass speaks the protocol."""

    _listener: Listener
    _fed_by_requests = False
    """Any request feeds its dead-man, so even to look at the device does."""

    def __init__(self, use: ChannelUse, cycle_s: float, period_s: float) -> None:
        self.statistics = LinkStatistics()
        self.in_service = False
        self._use = use
        self._panel = use.panel
        self._dead_man = use.panel.fitted_dead_man
        self._sense = self._dead_man.sense_input if self._dead_man else None
        self._unfed_s = self._dead_man.timeout_s if self._dead_man else math.inf
        self._cycle_s = use.panel.polled_every_s(cycle_s)
        self._stale_s = reading_life_s(period_s, use.panel.timeout_s)
        self._wanted = dict.fromkeys(use.outputs, False)
        self._written = dict(self._wanted)
        self._settled = asyncio.Event()
        self._settled.set()
        self._stepped = False
        self._feed_due = False
        self._since = self._read_at = self._fed_at = self._next_feed_at = 0.0
        self._retries = 0
        self._waker: asyncio.Future[None] | None = None
        self._trial: tuple[Trial, asyncio.Future[Drop]] | None = None
        self._feed_coil: dict[int, bool] = {}
        """The dead-man's coil and what it should read back, once that is known."""

    @abstractmethod
    async def _recover(self) -> None:
        """Connects, writes every output off, checks the settings and reads the outputs back."""

    @abstractmethod
    async def _serve(self) -> None:
        """Reads, writes and feeds until there is a fault or `_trial_begins`."""

    @abstractmethod
    async def _peek(self, inputs: bool) -> Mapping[int, bool]:
        """The inputs, or the coils, of a starved device. Feeds nothing, if it can help it."""

    @abstractmethod
    async def switch_off(self) -> None:
        """The last words to a device, once `run` has ended."""

    @property
    def _starved_since(self) -> float:
        return self._fed_at

    @property
    def _trial_begins(self) -> bool:
        return bool(self._trial and self._trial[0].level in (None, *self._feed_coil.values()))

    @property
    def has_changes(self) -> bool:
        return self._wanted != self._written

    def drive(self, outputs: Mapping[int, bool]) -> None:
        if not outputs.keys() <= self._wanted.keys():
            strays = sorted(outputs.keys() - self._wanted.keys())
            raise ValueError(f"the site does not name {self._use.name}.do{strays[0]}")
        if self.in_service:
            self._wanted.update(outputs)
            if self.has_changes:
                self._settled.clear()
                self._hasten()
                self._wake()

    def _hasten(self) -> None:  # noqa: B027
        """A driver may begin to write its drops here, ahead of all that follows the step."""

    def feed(self) -> None:
        if not self.in_service:
            return
        self._stepped = True
        # A feed that is not due is dropped, not kept: it must never outlive its step.
        if self._dead_man and monotonic() >= self._next_feed_at:
            self._feed_due = True
            self._wake()

    async def settled(self) -> None:
        await self._settled.wait()

    async def starve(self, trial: Trial) -> Drop:
        await self.settled()
        if not self.in_service or self._trial:
            return Drop(None, f"it is not in service: {self.statistics.fault}")
        if not self._dead_man:
            return Drop(None, "it has no dead-man")
        if self._dead_man.toggle and not self._dead_man.sense and trial.witness is None:
            return Drop(None, "no input shows the timer relay; wire one and name it as 'sense'")
        self._trial = trial, asyncio.get_running_loop().create_future()
        self._wake()
        return await self._trial[1]

    async def run(self, listener: Listener) -> None:
        self._listener = listener
        try:
            while True:
                try:
                    await self._recover()
                    await self._serve()
                    await self._run_trial()
                except LinkFault as fault:
                    self.statistics.failures += 1
                    self._end_trial(Drop(None, str(fault)))
                    self._lose(fault)
                    await self._rest(fault)
        finally:
            self._leave_service()
            self._end_trial(Drop(None, "the link was closed"))

    async def _rest(self, fault: LinkFault) -> None:
        # The first try is at once: it is what writes the outputs off.
        wait_s = _FIRST_RETRY_S * 2 ** (self._retries - 2) if self._retries > 1 else 0
        await asyncio.sleep(min(wait_s, _SLOWEST_RETRY_S))

    def _lose(self, fault: LinkFault) -> None:
        steady = self.in_service and monotonic() - self._since > _STEADY_S
        self._retries = 1 if steady else min(self._retries + 1, 16)
        self._leave_service()
        self.statistics.fault, self.statistics.fault_kind = str(fault), fault.kind
        self._listener.lost(self._use.name, str(fault))

    def _leave_service(self) -> None:
        self.in_service = self._stepped = self._feed_due = False
        self._wanted = dict.fromkeys(self._wanted, False)
        self._settled.set()

    def _deliver(self, inputs: Mapping[int, bool]) -> None:
        """Hands over a reading. `inputs` may hold more than the site names."""
        self._guard()
        now = monotonic()
        if not self.in_service:
            self.in_service = True
            self._since = self._fed_at = self._next_feed_at = now
            self.statistics.fault = self.statistics.fault_kind = None
        dead_man = self._dead_man
        if (
            self._sense is not None
            and dead_man
            and not inputs[self._sense]
            and now - self._since > dead_man.timeout_s
        ):
            raise LinkFault(
                FaultKind.DEAD_MAN,
                f"{dead_man.sense} shows the dead-man relay down although it is being fed",
            )
        self._read_at, self._stepped = now, False
        self.statistics.polls += 1
        if len(inputs) != len(self._use.inputs):
            inputs = {number: inputs[number] for number in self._use.inputs}
        self._listener.reading(self._use.name, inputs)

    def _guard(self) -> None:
        """Stands before every write, feed and reading: the process may just have been frozen."""
        if not self.in_service:
            return
        now = monotonic()
        if now - self._fed_at >= self._unfed_s:
            raise LinkFault(
                FaultKind.DEAD_MAN,
                f"the dead-man went unfed for more than {show_duration(self._unfed_s)}",
            )
        if now - self._read_at > self._stale_s:
            raise LinkFault(
                FaultKind.STALE, f"the inputs went unread for {(now - self._read_at) * 1000:.0f} ms"
            )

    def _fed(self, sent_at: float) -> None:
        assert self._dead_man
        # The feed may have arrived as late as now, just after the dead-man dropped.
        self._guard()
        self._fed_at, self._feed_due = sent_at, False
        self._next_feed_at = sent_at + self._dead_man.timeout_s / FEEDS_PER_TIMEOUT

    def _note_settled(self) -> None:
        if not self.has_changes:
            self._settled.set()

    def _mismatch(self, expected: Mapping[int, bool], seen: Mapping[int, bool]) -> str | None:
        wrong = [
            f"do{number} reads back {seen[number]:d} but was written {value:d}"
            for number, value in expected.items()
            if seen.get(number, value) != value
        ]
        more = f"; and {len(wrong) - 4} more" if len(wrong) > 4 else ""
        return "; ".join(wrong[:4]) + more if wrong else None

    async def _look_for_drop(self, trial: Trial) -> Drop:
        assert self._dead_man
        witness = self._sense if trial.witness is None else trial.witness
        if witness is not None:
            up = (await self._peek(inputs=True))[witness]
            return Drop(not up, f"di{witness} {'was still up' if up else 'fell'}")
        watched = self._feed_coil if self._dead_man.flash else self._written
        held = [number for number, on in watched.items() if on]
        if not held:
            return Drop(None, "no output was on, so none could be seen to drop")
        coils = await self._peek(inputs=False)
        still = [number for number in held if coils[number]]
        names = ", ".join(f"do{number}" for number in still or held)
        return Drop(not still, f"{names} read back {'on' if still else 'off'}")

    async def _run_trial(self) -> None:
        assert self._trial
        trial, since = self._trial[0], self._starved_since
        self._lose(LinkFault(FaultKind.DEAD_MAN, "its dead-man is being tested"))
        if self._fed_by_requests:
            await asyncio.sleep(since + trial.limit_s - monotonic())
        drop = await self._look_for_drop(trial)
        if drop.dropped and not self._fed_by_requests:
            drop = Drop(None, f"{drop.evidence} before feeding stopped")
        while drop.dropped is False and monotonic() < since + trial.limit_s:
            await asyncio.sleep(min(self._cycle_s, 0.01))
            drop = await self._look_for_drop(trial)
        after_s = None if drop.dropped is None else monotonic() - since
        self._end_trial(Drop(drop.dropped, drop.evidence, after_s, not self._fed_by_requests))

    def _end_trial(self, drop: Drop) -> None:
        if self._trial and not self._trial[1].done():
            self._trial[1].set_result(drop)
        self._trial = None

    async def _pause(self, seconds: float) -> None:
        """Sleeps, but no longer than until there is something to do."""
        self._waker = asyncio.Future()
        loop = self._waker.get_loop()
        timer = loop.call_later(seconds, self._wake)
        try:
            await self._waker
        finally:
            timer.cancel()

    def _wake(self) -> None:
        if self._waker and not self._waker.done():
            self._waker.set_result(None)
