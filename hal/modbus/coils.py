"""Writes one unit's outputs and reads them back, whether they are coils or bits of registers.

A register's other bits are read in the same turn as each write. No copy of them is kept.
"""

from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from time import monotonic

from hal.device import FaultKind, LinkFault
from hal.modbus import banks
from hal.modbus.connection import Connection
from hal.modbus.dialogue import Dialogue
from hal.modbus.requests import Request, words_in
from specs.site.channel_use import ChannelUse

Mismatch = Callable[[Mapping[int, bool]], str | None]
"""Says how outputs that were read back differ from what was written, if they do."""

# Replies and requests repeat, so the last few are kept with what they were found to mean.
_MOST_KEPT = 16


class Coils:
    def __init__(
        self, use: ChannelUse, line: Connection, dialogue: Dialogue, mismatch: Mismatch
    ) -> None:
        self.read_spans = use.read_back_spans
        self._panel, self._line, self._dialogue = use.panel, line, dialogue
        self._bank = bank = use.panel.profile.outputs
        self._rtu, self._read_before_write = line.link.rtu, bank.read_before_write
        self._named, self._mismatch = use.outputs_written, mismatch
        self._reads = {span: banks.read(bank, span) for span in self.read_spans}
        self._levels = lru_cache(_MOST_KEPT)(self._levels_in)
        self._requests = lru_cache(_MOST_KEPT)(
            lambda coils, word: banks.write(bank, dict(coils), word)
        )
        self._ours_alone: set[int] = set()
        """Registers in which no bit but the site's was on, when they were last read."""

    async def read(self, span: range) -> Mapping[int, bool]:
        return self._levels(span, await self._data(span))

    async def read_back(self, span: range) -> Mapping[int, bool]:
        """Raises a LinkFault unless they are as they were written."""
        return self._compared(span, await self._data(span))

    async def each_span(
        self, read: Callable[[range], Awaitable[Mapping[int, bool]]]
    ) -> dict[int, bool]:
        """All that `read` or `read_back` gives, with a turn for each span."""
        coils: dict[int, bool] = {}
        for span in self.read_spans:
            async with self._dialogue.turn():
                coils |= await read(span)
        return coils

    async def prepare(self, number: int) -> int:
        """Does all the waiting that comes before a write in service, so that it carries the latest.

        Gives the present value of the channel's register, where the write needs that.
        """
        if self._read_before_write:
            return await self._word(number, checked=True)
        if self._rtu:
            await self._dialogue.catch_up(lambda late: late.writes)
        if not self._line.is_quiet:
            await self._line.quiet(self._panel.timeout_s)
        return 0

    def request_for(self, coils: Mapping[int, bool], word: int) -> Request:
        return self._requests(tuple(coils.items()), word)

    async def drop(self, numbers: list[int], insist: bool = False) -> None:
        """Writes outputs off, in a turn of its own. `insist` if nothing else would drop them."""
        bank, dialogue = self._bank, self._dialogue
        off, register = dict.fromkeys(numbers, False), bank.offset(numbers[0])
        try:
            async with dialogue.turn():
                word = await self._word(numbers[0], checked=False) if bank.read_before_write else 0
                # An adapter's echo of a single write would pass for the device's reply.
                await dialogue.ask(banks.write(bank, off, word, multiple=self._line.link.rtu))
        except LinkFault as fault:
            # An old copy could turn somebody's output back on. A 0 can only turn one off.
            if insist and fault.unheard and register in self._ours_alone:
                self._ours_alone.remove(register)
                with suppress(LinkFault):
                    await dialogue.ask_in_turn(banks.write(bank, off))
            raise

    async def _word(self, number: int, checked: bool) -> int:
        bank, timeout_s = self._bank, self._panel.timeout_s
        span = range(bank.count) if bank.whole_block else bank.beside(number)
        data = await self._data(span)
        if checked:
            # Or the write would hide a restart, and re-power what the device had dropped.
            self._compared(span, data)
        await self._line.quiet(timeout_s)
        if monotonic() - self._dialogue.asked_at > self._line.pause_s + 2 * timeout_s:
            raise LinkFault(FaultKind.STALE, "a register was read too long ago to be written back")
        return words_in(data)[bank.offset(number) - bank.offset(span.start)]

    async def _data(self, span: range) -> bytes:
        bank = self._bank
        data = await self._dialogue.ask(self._reads.get(span) or banks.read(bank, span))
        if self._read_before_write:
            for register, word in zip(bank.offsets(span), words_in(data), strict=True):
                ours = banks.mask(bank, (n for n in self._named if bank.offset(n) == register))
                (self._ours_alone.discard if word & ~ours else self._ours_alone.add)(register)
        return data

    def _levels_in(self, span: range, data: bytes) -> Mapping[int, bool]:
        return banks.levels(data, span, self._bank, self._named)

    def _compared(self, span: range, data: bytes) -> Mapping[int, bool]:
        coils = self._levels(span, data)
        if wrong := self._mismatch(coils):
            if not (self._bank.in_registers or self._mismatch(self._levels(span, data[::-1]))):
                wrong += "; the bytes may be in reverse order: see byte_order in the profile"
            raise LinkFault(FaultKind.READ_BACK, wrong)
        return coils
