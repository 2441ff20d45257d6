"""The driver for one Modbus unit."""

import asyncio
import math
from collections.abc import Awaitable, Callable, Mapping
from time import monotonic
from typing import TypeVar

from hal.device import LinkFault
from hal.driver import Driver
from hal.modbus import banks, housekeeping, requests
from hal.modbus.audits import Audits
from hal.modbus.begun import Begun
from hal.modbus.coasting import Coasting
from hal.modbus.coils import Coils
from hal.modbus.connection import Connection
from hal.modbus.dialogue import Dialogue
from hal.modbus.inputs import Inputs
from hal.modbus.making_safe import MakingSafe
from hal.modbus.requests import ExceptionReply
from specs.site.channel_use import ChannelUse

# A dead unit holds a shared line for one timeout a try. These are rests, counted in timeouts.
_REST_FOR_NEIGHBOURS = 2
_LONGEST_REST = 16
_LONGEST_REST_S = 5.0
# Allows for a device's clock running slow.
_WATCHDOG_MARGIN = 1.25

Result = TypeVar("Result")


class ModbusUnit(Driver):
    """`phase` is how far through each of its cycles it is polled, from 0 to 1."""

    def __init__(
        self, use: ChannelUse, cycle_s: float, period_s: float, line: Connection, phase: float = 0
    ) -> None:
        super().__init__(use, cycle_s, period_s)
        self._phase_s = phase * self._cycle_s
        line.users.append(self)
        self._line = line
        self._profile = profile = use.panel.profile
        uses_watchdog = self._dead_man and self._dead_man.watchdog
        self._watchdog = profile.watchdog if uses_watchdog else None
        self._fed_by_requests = self._watchdog is not None and self._watchdog.fed_by == "requests"
        self._dialogue = Dialogue(use, line, self, self._guard)
        self._coils = Coils(use, line, self._dialogue, self._unlike_written)
        self._inputs = Inputs(use)
        self._audits = Audits(use, self._watchdog, self._dialogue.ask, self._audit)
        self._making_safe = MakingSafe(use, self._watchdog, self._dialogue, self._coils)
        self._between_jobs = False
        self._begun: Begun | None = None
        """A write that `drive` has begun, and that `_serve` is to see through."""
        self._write_spans = use.write_spans
        self._poll_at, self._may_check = 0.0, False
        self._coasting: Coasting | None = None
        polls = self._inputs.requests
        if len(polls) == 1 and not (self._watchdog or line.link.rtu or line.pause_s):
            self._coasting = Coasting(self._dialogue, line.timers, polls[0], self._coasted)
        self._in_doubt: dict[int, float] = {}
        """Coils whose change was sent but not confirmed, and when it was first sent."""
        self._lost_replies = 0
        """Since the last reading."""

    # Out of service

    async def _recover(self) -> None:
        async with self._line.recovery:
            if self._line.in_use:
                await asyncio.sleep(self._line.next_recovery_at - monotonic())
            await self._open()
            coils, dead_man = await self._making_safe.for_service(), self._dead_man
            if dead_man and dead_man.toggle and dead_man.coil is not None:
                self._feed_coil[dead_man.coil] = coils[dead_man.coil]
            await self._audits.begin(self._dialogue.ask_in_turn)

    async def _open(self) -> None:
        """Every output is about to be written off."""
        await self._dialogue.open()
        self._written = dict.fromkeys(self._written, False)
        self._feed_coil.clear()
        self._in_doubt.clear()

    async def _rest(self, fault: LinkFault) -> None:
        line, timeout_s = self._line, self._panel.timeout_s
        unheard = fault.unheard
        if unheard and not line.in_use and not line.recovery.locked():
            line.close(fault)
        elif unheard:
            line.next_recovery_at = monotonic() + _REST_FOR_NEIGHBOURS * timeout_s
        if self._watchdog and self._dead_man and self._making_safe.may_be_on and self._retries > 1:
            # The outputs could not be written off, and more tries would keep the watchdog fed.
            expiry = self._dialogue.asked_at + _WATCHDOG_MARGIN * self._dead_man.timeout_s
            await asyncio.sleep(expiry - monotonic())
            self._making_safe.may_be_on = False
        if unheard and line.in_use:
            await asyncio.sleep(
                min(min(2**self._retries, _LONGEST_REST) * timeout_s, _LONGEST_REST_S)
            )
        else:
            await super()._rest(fault)

    async def switch_off(self) -> None:
        if self._coils.read_spans:
            await self._repeating(self._write_all_off)

    async def _repeating(
        self, job: Callable[[], Awaitable[Result]], until: float = math.inf
    ) -> Result:
        """For work out of service, which no reading's age limits."""
        for _ in range(self._panel.repeats):
            try:
                return await job()
            except LinkFault as fault:
                if not fault.unheard or monotonic() >= until:
                    raise
                self.statistics.repeats += 1
        return await job()

    async def _write_all_off(self) -> None:
        await self._open()
        await self._making_safe.for_good()

    # In service

    @property
    def has_changes(self) -> bool:
        if self._wanted != self._written:
            return True
        return bool(self._in_doubt) and not self._wanted.keys().isdisjoint(self._in_doubt)

    def _hasten(self) -> None:
        # Restrict at once: a write that only drops is on its way before the step is so much as
        # journalled. On a line that is shared, it waits for its turn.
        free = self._between_jobs and not self._begun and len(self._line.users) == 1
        free = free and not (self._coasting and self._coasting.asking)
        if free and not any(map(self._wanted.get, self._next_changes())):
            self._begun = Begun(self._write_changes())

    async def _serve(self) -> None:
        try:
            await self._do_jobs()
        finally:
            self._between_jobs = False
            if self._begun:
                self._begun.abandon()
                self._begun = None

    async def _do_jobs(self) -> None:
        line, self._poll_at, self._may_check = self._line, monotonic(), False
        coasting = self._coasting if len(line.users) == 1 else None
        while not self._trial_begins or self._in_doubt or self._begun:
            # Nothing that feeds the device's watchdog goes out unless a step has completed.
            permitted = self._stepped or not self._watchdog or not self.in_service
            check = self._may_check and permitted and self._audits.is_due()
            begun, self._begun, self._between_jobs = self._begun, None, False
            if not (begun or self.has_changes or self._feed_wanted or check):
                self._settled.set()
                self._guard()
                wait_s = self._poll_at - monotonic()
                if not coasting and (wait_s > 0 or (self._fed_by_requests and not permitted)):
                    self._between_jobs = True
                    await self._pause(wait_s if wait_s > 0 else self._cycle_s)
                    self._may_check = self._may_check and not permitted
                    continue
            # A write that has begun has the line to itself, and its reply is yet to come.
            if not (begun or line.take_free_turn()):
                await line.take_turn(self, self._panel.timeout_s)
            try:
                if begun:
                    await begun
                elif self.has_changes:
                    await self._write_changes()
                elif self._feed_wanted:
                    await self._feed()
                elif check:
                    await self._audits.make_next()
                    self._may_check = False
                elif coasting:
                    self._between_jobs, self._may_check = True, False
                    await coasting.run(self._poll_at)
                elif monotonic() >= self._poll_at:
                    await self._poll()
            except LinkFault as fault:
                self._between_jobs = False
                await self._allow_repeat(fault)
                self._poll_at = min(self._poll_at, monotonic())
            finally:
                line.end_turn()

    def _wake(self) -> None:
        super()._wake()
        if self._coasting:
            self._coasting.interrupt()

    def _coasted(self, started: float, data: bytes) -> float | None:
        self._take_reading(started, self._inputs.found_in([data]))
        return None if self._audits.is_due() else self._poll_at

    def _next_poll_after(self, now: float) -> float:
        """A fixed schedule, with no burst to make up for polls that were missed.

        Units with one cycle and phase get the very same number, and so share a timer.
        """
        return ((now - self._phase_s) // self._cycle_s + 1) * self._cycle_s + self._phase_s

    async def _allow_repeat(self, fault: LinkFault) -> None:
        """Raises the fault, unless the job that it ended may be done again."""
        if not (fault.unheard and self.in_service and self._lost_replies < self._panel.repeats):
            raise fault
        self._guard()
        self._lost_replies += 1
        self.statistics.repeats += 1
        # A feed never outlives its step. The next reading brings another.
        self._feed_due = False
        if self._line.link.rtu:
            # After noise, the true reply may still be on its way.
            await asyncio.sleep(self._dialogue.asked_at + self._panel.timeout_s - monotonic())

    @property
    def _feed_wanted(self) -> bool:
        return self._feed_due and not self._fed_by_requests

    async def _poll(self) -> None:
        started = monotonic()
        inputs = await self._inputs.read(self._dialogue.ask)
        if not self._inputs.requests:
            await self._show_life()
        self._take_reading(started, inputs)

    def _take_reading(self, started: float, inputs: Mapping[int, bool]) -> None:
        self._poll_at, self._may_check = self._next_poll_after(started), True
        self.statistics.round_trip_s = monotonic() - started
        if self._fed_by_requests and self.in_service:
            self._fed(started)
        self._lost_replies, self._between_jobs = 0, True
        self._deliver(inputs)

    async def _show_life(self) -> None:
        if self._coils.read_spans:
            await self._coils.read_back(self._coils.read_spans[0])
        else:
            await self._dialogue.ask(banks.first_poll(self._use))

    def _next_changes(self) -> list[int]:
        """Restrict first: spans that only drop, then those that also energise, then the rest."""
        wanted, written, doubted = self._wanted, self._written, self._in_doubt
        every = [n for n, on in wanted.items() if on != written[n] or n in doubted]
        spans = filter(None, ([n for n in every if n in span] for span in self._write_spans))
        return min(spans, key=lambda one: (all(map(wanted.get, one)), any(map(wanted.get, one))))

    async def _write_changes(self) -> None:
        first = self._next_changes()
        await self._write(range(first[0], first[-1] + 1))
        self._audits.read_back_soon()
        self._note_settled()

    async def _write(self, span: range) -> None:
        word = await self._coils.prepare(span.start)
        coils = {number: self._wanted[number] for number in self._named_in(span)}
        self._making_safe.may_be_on |= any(coils.values())
        await self._change(coils, self._written, word)

    async def _change(self, coils: dict[int, bool], record: dict[int, bool], word: int) -> None:
        """If the reply is lost, the device may hold the old values or the new."""
        for number, on in coils.items():
            if on != record[number]:
                self._in_doubt.setdefault(number, monotonic())
        await self._dialogue.ask(self._coils.request_for(coils, word))
        record.update(coils)
        for number in coils:
            self._in_doubt.pop(number, None)

    def _named_in(self, span: range) -> list[int]:
        return [number for number in span if number in self._wanted]

    async def _feed(self) -> None:
        assert self._dead_man
        started, coil, flash = monotonic(), self._dead_man.coil, self._profile.flash
        if coil is None:
            await self._audit(self._coils.read_spans[0], refresh=True)
            self._fed(started)
            return
        word = await self._coils.prepare(coil)
        if self.has_changes:
            return  # It would give an output that must now drop another dead-man's time.
        if self._dead_man.flash and flash:
            count = flash.count(self._dead_man.timeout_s)
            await self._dialogue.ask(requests.write_coil(flash.address + coil, count))
            self._feed_coil[coil] = True
        else:
            # If an earlier try got through, this one changes nothing, and so feeds nothing.
            started = self._in_doubt.get(coil, started)
            await self._change({coil: not self._feed_coil[coil]}, self._feed_coil, word)
        self._fed(started)

    async def _audit(self, span: range, refresh: bool) -> None:
        # Read first: a refresh would hide a restart, and re-power what the device had dropped.
        await self._coils.read_back(span)
        for written in self._write_spans if refresh else ():
            if written.start in span:
                await self._write(written)

    def _unlike_written(self, coils: Mapping[int, bool]) -> str | None:
        known = self._written | self._feed_coil
        return self._mismatch({n: on for n, on in known.items() if n not in self._in_doubt}, coils)

    # The dead-man on trial

    @property
    def _starved_since(self) -> float:
        if not self._watchdog:
            return self._fed_at
        return self._dialogue.asked_at if self._fed_by_requests else self._dialogue.wrote_at

    async def _peek(self, inputs: bool) -> Mapping[int, bool]:
        async def read() -> Mapping[int, bool]:
            if inputs:
                return await self._inputs.read(self._dialogue.ask_in_turn)
            return await self._coils.each_span(self._coils.read)

        # A look that began after the trial's limit could pass a dead-man that drops too late.
        assert self._trial
        until = 0 if self._fed_by_requests else self._starved_since + self._trial[0].limit_s
        try:
            return await self._repeating(read, until)
        except ExceptionReply as refusal:
            if not (self._watchdog and self._dialogue.means_expired(refusal)):
                raise
            # Expiry does not show that the outputs fell, and it hides whether they did.
            await housekeeping.write_all(self._dialogue.ask_in_turn, self._watchdog.clear)
            return await read()
