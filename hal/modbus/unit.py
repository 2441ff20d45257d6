"""The driver for one Modbus unit."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from time import monotonic

from hal.device import FaultKind, LinkFault
from hal.driver import Driver
from hal.modbus import housekeeping, requests
from hal.modbus.connection import Connection
from hal.modbus.housekeeping import Ask
from hal.modbus.requests import COIL_ON, ExceptionReply, Request
from specs.checks.bus_timing import HEALTH_S, READ_BACK_S, REFRESH_S
from specs.files.units import show_duration
from specs.profiles.profile import Bank
from specs.site.channel_use import ChannelUse

# A dead unit holds a shared line for one timeout a try. These are rests, counted in timeouts.
_REST_FOR_NEIGHBOURS = 2
_LONGEST_REST = 16
_LONGEST_REST_S = 5.0
# Allows for a device's clock running slow.
_WATCHDOG_MARGIN = 1.25


class ModbusUnit(Driver):
    def __init__(self, use: ChannelUse, cycle_s: float, period_s: float, line: Connection) -> None:
        super().__init__(use, cycle_s, period_s)
        line.users.append(self)
        self._line = line
        self._profile = profile = use.panel.profile
        uses_watchdog = self._dead_man and self._dead_man.watchdog
        self._watchdog = profile.watchdog if uses_watchdog else None
        inputs, outputs = profile.inputs, profile.outputs
        self._write_spans = deque(use.write_spans)
        self._input_reads = {
            span: requests.read_bits(inputs.function, inputs.address + span.start, len(span))
            for span in use.input_spans
        }
        self._read_backs = {
            span: requests.read_bits(1, outputs.read_address + span.start, len(span))
            for span in use.read_back_spans
        }
        self._checks: deque[Callable[[], Awaitable[None]]] = deque()
        self._read_back_at = self._refresh_at = self._health_at = 0.0
        self._asked_at = self._wrote_at = 0.0
        self._may_be_on = bool(use.outputs)
        self._closings = 0
        self._uptime = 0

    # Recovery

    async def _recover(self) -> None:
        async with self._line.recovery:
            if self._line.in_use:
                await asyncio.sleep(self._line.next_recovery_at - monotonic())
            await self._line.open(self._panel.timeout_s)
            self._closings = self._line.closings
            self._feed_coil.clear()
            self._checks.clear()
            await self._make_safe(self._ask_in_turn)

    async def _make_safe(self, ask: Ask) -> None:
        profile, watchdog = self._profile, self._watchdog
        expired = False
        try:
            await self._write_off(ask)
        except ExceptionReply as refusal:
            if not self._means_expired(refusal):
                raise
            expired = True
        if watchdog and self._dead_man:
            await housekeeping.set_watchdog(ask, watchdog, self._dead_man.timeout_s)
        elif expired and profile.watchdog:
            await housekeeping.write_all(ask, profile.watchdog.clear)
        if watchdog or expired:
            await self._write_off(ask)
        if self._use.outputs:
            settings = profile.settings + (watchdog.settings if watchdog else ())
            await housekeeping.check_settings(ask, settings)
        elif self._line.link.rtu:
            await self._flush_late_replies(ask)
        coils = await self._confirm_off(ask)
        if self._dead_man and self._dead_man.toggle and (coil := self._dead_man.coil) is not None:
            self._feed_coil[coil] = coils[coil]
        if watchdog and watchdog.status:
            await housekeeping.check_running(ask, watchdog.status)
        if profile.uptime:
            self._uptime = await housekeeping.read_uptime(ask, profile.uptime)

    async def _write_off(self, ask: Ask) -> None:
        """Leaves the dead-man's coil alone: a change of it would re-power the others."""
        self._written = dict.fromkeys(self._written, False)
        # If only the replies are being lost, each span still gets its turn to go first.
        self._write_spans.rotate()
        for span in list(self._write_spans):
            # An adapter's echo of a single write would pass for the device's reply.
            await ask(self._write_request(span, [False] * len(span), self._line.link.rtu))

    async def _confirm_off(self, ask: Ask) -> dict[int, bool]:
        coils: dict[int, bool] = {}
        for span in self._read_backs:
            coils |= await self._read_back(ask, span)
        self._may_be_on = False
        return coils

    async def _flush_late_replies(self, ask: Ask) -> None:
        """RTU replies carry no number, but they come in order: ask something that no poll asks."""
        outputs = self._profile.outputs
        with suppress(ExceptionReply):
            if outputs.count and self._profile.inputs.function != 1:
                count = outputs.count if outputs.whole_block else 1
                await ask(requests.read_bits(1, outputs.read_address, count))
            else:
                await ask(requests.read_holding(0))

    async def _rest(self, fault: LinkFault) -> None:
        line, timeout_s = self._line, self._panel.timeout_s
        unheard = fault.kind in (FaultKind.SILENT, FaultKind.BAD_REPLY)
        if unheard and not line.in_use and not line.recovery.locked():
            line.close(fault)
        elif unheard:
            line.next_recovery_at = monotonic() + _REST_FOR_NEIGHBOURS * timeout_s
        if self._watchdog and self._dead_man and self._may_be_on and self._retries > 1:
            # The outputs could not be written off, and more tries would keep the watchdog fed.
            expiry = self._asked_at + _WATCHDOG_MARGIN * self._dead_man.timeout_s
            await asyncio.sleep(expiry - monotonic())
            self._may_be_on = False
        if unheard and line.in_use:
            await asyncio.sleep(
                min(min(2**self._retries, _LONGEST_REST) * timeout_s, _LONGEST_REST_S)
            )
        else:
            await super()._rest(fault)

    async def switch_off(self) -> None:
        if not self._read_backs:
            return
        await self._line.open(self._panel.timeout_s)
        self._feed_coil.clear()
        await self._write_off(self._ask_in_turn)
        if self._dead_man and (coil := self._dead_man.coil) is not None:
            await self._confirm_off(self._ask_in_turn)
            await self._ask_in_turn(self._write_request(range(coil, coil + 1), [False]))

    # Service

    async def _serve(self) -> None:
        poll_at = monotonic()
        may_check = False
        while not self._trial_begins:
            # Nothing that feeds the device's watchdog goes out unless a step has completed.
            permitted = self._stepped or not self._watchdog or not self.in_service
            check = may_check and permitted and self._check_is_due()
            if not (self.has_changes or self._feed_wanted or check):
                self._note_settled()
                self._guard()
                wait_s = poll_at - monotonic()
                if wait_s > 0 or (self._looking_feeds and not permitted):
                    await self._pause(wait_s if wait_s > 0 else self._cycle_s)
                    may_check = may_check and not permitted
                    continue
            await self._line.take_turn(self, self._panel.timeout_s)
            try:
                if self.has_changes:
                    await self._write_changes()
                elif self._feed_wanted:
                    await self._feed()
                elif check:
                    may_check = False
                    await self._checks.popleft()()
                elif (now := monotonic()) >= poll_at:
                    # A fixed schedule, with no burst to make up for polls that were missed.
                    poll_at += self._cycle_s * (1 + (now - poll_at) // self._cycle_s)
                    may_check = True
                    await self._poll()
            finally:
                self._line.end_turn()

    @property
    def _feed_wanted(self) -> bool:
        return self._feed_due and not self._looking_feeds

    async def _poll(self) -> None:
        started = monotonic()
        inputs = await self._read_inputs(self._ask)
        if not self._input_reads:
            await self._show_life()
        self.statistics.round_trip_s = monotonic() - started
        if self._looking_feeds and self.in_service:
            self._fed(started)
        self._deliver(inputs)

    async def _show_life(self) -> None:
        if self._read_backs:
            await self._read_back(self._ask, next(iter(self._read_backs)))
            return
        inputs, outputs = self._profile.inputs, self._profile.outputs
        bank, function = (inputs, inputs.function) if inputs.count else (outputs, 1)
        address = inputs.address if inputs.count else outputs.read_address
        await self._ask(
            requests.read_bits(function, address, bank.count if bank.whole_block else 1)
        )

    async def _read_inputs(self, ask: Ask) -> dict[int, bool]:
        bank, inputs = self._profile.inputs, {}
        for span, request in self._input_reads.items():
            inputs.update(_bits(await ask(request), span, bank, bank.inverted))
        return inputs

    async def _write_changes(self) -> None:
        spans = []
        for span in self._write_spans:
            if changed := [n for n in span if self._wanted[n] != self._written[n]]:
                spans.append(range(changed[0], changed[-1] + 1))
        # Restrict first: a span that only drops outputs goes ahead of one that energises.
        spans.sort(key=lambda span: any(self._wanted[n] > self._written[n] for n in span))
        await self._write(spans[0])
        self._read_back_at = 0
        self._note_settled()

    async def _write(self, span: range) -> None:
        values = [self._wanted[number] for number in span]
        self._may_be_on |= any(values)
        await self._ask(self._write_request(span, values))
        self._written.update(zip(span, values, strict=True))

    def _write_request(self, span: range, values: list[bool], multiple: bool = False) -> Request:
        outputs = self._profile.outputs
        address = outputs.address + span.start
        if 15 in outputs.functions and (multiple or len(span) > 1 or 5 not in outputs.functions):
            return requests.write_coils(address, values)
        return requests.write_coil(address, COIL_ON if values[0] else 0)

    async def _feed(self) -> None:
        assert self._dead_man
        started, coil, flash = monotonic(), self._dead_man.coil, self._profile.flash
        if coil is None:
            await self._audit(next(iter(self._read_backs)), refresh=True)
        elif self._dead_man.flash and flash:
            count = flash.count(self._dead_man.timeout_s)
            await self._ask(requests.write_coil(flash.address + coil, count))
            self._feed_coil[coil] = True
        else:
            self._feed_coil[coil] = not self._feed_coil[coil]
            await self._ask(self._write_request(range(coil, coil + 1), [self._feed_coil[coil]]))
        self._fed(started)

    def _check_is_due(self) -> bool:
        now = monotonic()
        if not self._checks and now >= self._read_back_at:
            self._read_back_at = now + READ_BACK_S
            if now >= self._health_at:
                self._health_at = now + HEALTH_S
                if self._profile.uptime:
                    self._checks.append(self._check_uptime)
                if self._watchdog and (status := self._watchdog.status):
                    self._checks.append(partial(housekeeping.check_running, self._ask, status))
            if refresh := now >= self._refresh_at:
                self._refresh_at = now + REFRESH_S
            self._checks.extend(partial(self._audit, span, refresh) for span in self._read_backs)
        return bool(self._checks)

    async def _audit(self, span: range, refresh: bool) -> None:
        # Read first: a refresh would hide a restart, and re-power what the device had dropped.
        await self._read_back(self._ask, span)
        for written in self._write_spans if refresh else ():
            if written.start in span:
                await self._write(written)

    async def _read_back(self, ask: Ask, span: range) -> dict[int, bool]:
        bank, data = self._profile.outputs, await ask(self._read_backs[span])
        expected, coils = self._written | self._feed_coil, _bits(data, span, bank)
        if wrong := self._mismatch(expected, coils):
            if not self._mismatch(expected, _bits(data[::-1], span, bank)):
                wrong += "; the bytes may be in reverse order: see byte_order in the profile"
            raise LinkFault(FaultKind.READ_BACK, wrong)
        return coils

    async def _check_uptime(self) -> None:
        assert self._profile.uptime
        before = self._uptime
        self._uptime = await housekeeping.read_uptime(self._ask, self._profile.uptime)
        if self._uptime < before:
            raise LinkFault(FaultKind.RESTARTED, "the device has restarted: its uptime went back")

    # The dead-man on trial

    @property
    def _looking_feeds(self) -> bool:
        return self._watchdog is not None and self._watchdog.fed_by == "requests"

    @property
    def _starved_since(self) -> float:
        if not self._watchdog:
            return self._fed_at
        return self._asked_at if self._looking_feeds else self._wrote_at

    async def _peek(self, inputs: bool) -> dict[int, bool]:
        read = self._read_inputs if inputs else self._read_coils
        try:
            return await read(self._ask_in_turn)
        except ExceptionReply as refusal:
            if not (self._watchdog and self._means_expired(refusal)):
                raise
            # Expiry does not show that the outputs fell, and it hides whether they did.
            await housekeeping.write_all(self._ask_in_turn, self._watchdog.clear)
            return await read(self._ask_in_turn)

    async def _read_coils(self, ask: Ask) -> dict[int, bool]:
        coils: dict[int, bool] = {}
        for span, request in self._read_backs.items():
            coils |= _bits(await ask(request), span, self._profile.outputs)
        return coils

    # One request

    def _means_expired(self, refusal: ExceptionReply) -> bool:
        watchdog = self._profile.watchdog
        return watchdog is not None and refusal.code == watchdog.expired_exception

    async def _ask_in_turn(self, request: Request) -> bytes:
        await self._line.take_turn(self, self._panel.timeout_s)
        try:
            return await self._ask(request)
        finally:
            self._line.end_turn()

    async def _ask(self, request: Request) -> bytes:
        line, timeout_s = self._line, self._panel.timeout_s
        await line.quiet(timeout_s)
        if self.in_service and line.closings != self._closings:
            raise LinkFault(FaultKind.UNREACHABLE, line.closed_because)
        self._guard()
        self._asked_at = monotonic()
        if request.writes:
            self._wrote_at = self._asked_at
        reply = await line.exchange(self._panel.unit, request, timeout_s)
        if monotonic() - self._asked_at > timeout_s:
            self._guard()
            cause = f"the reply was more than {show_duration(timeout_s)} old when it was read"
            raise LinkFault(FaultKind.STALE, cause)
        try:
            return request.data_in(reply)
        except ExceptionReply as refusal:
            if self.in_service and self._means_expired(refusal):
                cause = f"the device's watchdog has expired (exception {refusal.code})"
                raise LinkFault(FaultKind.DEAD_MAN, cause) from None
            raise


def _bits(data: bytes, span: range, bank: Bank, inverted: bool = False) -> dict[int, bool]:
    bits = int.from_bytes(data, "big" if bank.byte_order == "reversed" else "little")
    return {number: bits >> place & 1 != inverted for place, number in enumerate(span)}
