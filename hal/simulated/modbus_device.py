"""A Modbus device that behaves as its profile says. Requests in, replies out, no I/O."""

import struct
from collections import deque
from time import monotonic

from pymodbus.constants import ExcCodes
from pymodbus.pdu.utils import pack_bitstring, unpack_bitstring

from hal.modbus.requests import COIL_ON, words_in
from hal.simulated.panel import SimulatedPanel
from specs.profiles.profile import Bank, Profile, Write, shipped_names, shipped_profile
from specs.site.panels import Panel

_COIL_WRITES = (5, 15)
_MOST = {1: 2000, 2: 2000, 3: 125, 4: 125, 15: 1968, 16: 123}
# As if it had been on for a while, so that a restart shows at once.
_FIRST_UPTIME_S = 3600
# From the makers' documents. Taken from the profiles, a wrong polarity would cancel itself out.
_SEND_1_FOR_AN_OPEN_WIRE = frozenset({"adam-6060"})


class _Refusal(Exception):
    def __init__(self, code: int) -> None:
        self.code = code


class SimulatedModbusDevice(SimulatedPanel):
    def __init__(self, panel: Panel) -> None:
        super().__init__(panel)
        self._profile = profile = panel.profile
        self.open_wire_bit = _open_wire_bit(profile)
        """What the device sends for an input whose wire is open."""
        self._watchdog = watchdog = profile.watchdog
        settings = profile.settings + (watchdog.settings if watchdog else ())
        self.holding = {s.address + n: s.must_be for s in settings for n in range(s.count)}
        """Holding registers. Settings start at their safe values."""
        self._clearing: deque[Write] = deque(maxlen=len(watchdog.clear) if watchdog else 0)
        if watchdog:
            writes = [w for w in watchdog.clear + watchdog.arm if w.table == "holding"]
            self.holding |= {write.address: 0 for write in writes}
            self.holding |= {watchdog.time.address: 0} if watchdog.time else {}
        self._booted_at = monotonic() - _FIRST_UPTIME_S
        self._flashes: dict[int, float] = {}
        self._armed = self._expired = False
        self._fed_at: float | None = None

    def reboot(self) -> None:
        super().reboot()
        self._booted_at, self._fed_at = monotonic(), None
        self._armed = self._expired = False

    def answer(self, pdu: bytes) -> bytes:
        self._keep_time()
        try:
            reply = self._carry_out(pdu)
        except _Refusal as refusal:
            reply = bytes([pdu[0] | 0x80, refusal.code])
        if self._watchdog and (self._watchdog.fed_by == "requests" or pdu[0] in _COIL_WRITES):
            self._feed()
        return reply

    def _carry_out(self, pdu: bytes) -> bytes:
        function = pdu[0]
        unwritable = function in _COIL_WRITES and function not in self._profile.outputs.functions
        if unwritable or function not in (*_MOST, 5, 6):
            raise _Refusal(ExcCodes.ILLEGAL_FUNCTION)
        if len(pdu) < 5:
            raise _Refusal(ExcCodes.ILLEGAL_VALUE)
        address, count = struct.unpack_from(">HH", pdu, 1)
        size = {15: 6 + (count + 7) // 8, 16: 6 + 2 * count}.get(function, 5)
        if len(pdu) != size or (function in _MOST and not 1 <= count <= _MOST[function]):
            raise _Refusal(ExcCodes.ILLEGAL_VALUE)
        code = self._watchdog.expired_exception if self._watchdog else None
        if self._expired and code and function in (1, 2, *_COIL_WRITES):
            raise _Refusal(code)
        if function <= 4:
            read = self._read_bits if function <= 2 else self._read_words
            data = read(function, range(address, address + count))
            return bytes([function, len(data)]) + data
        if function == 5:
            self._write_coil(address, count)
        elif function == 15:
            self._write_coils(address, unpack_bitstring(pdu[6:])[:count])
        else:
            for place, value in enumerate((count,) if function == 6 else words_in(pdu[6:])):
                self._write_holding(address + place, value)
        return pdu[:5]

    def _read_bits(self, function: int, addresses: range) -> bytes:
        inputs, outputs = self._profile.inputs, self._profile.outputs
        bank: Bank
        if function == 1 and (numbers := _numbers(addresses, outputs.read_address, outputs)):
            bank, bits = outputs, [self._coils.get(number, False) for number in numbers]
        elif function in (2, inputs.function) or outputs.read_back is not None:
            numbers = _numbers(addresses, inputs.address, inputs)
            bank, bits = inputs, [self.input(number) != self.open_wire_bit for number in numbers]
        else:
            raise _Refusal(ExcCodes.ILLEGAL_ADDRESS)
        if not bits or (bank.whole_block and len(bits) != bank.count):
            raise _Refusal(ExcCodes.ILLEGAL_ADDRESS)
        data = pack_bitstring(bits)
        return data[::-1] if bank.byte_order == "reversed" else data

    def _read_words(self, function: int, addresses: range) -> bytes:
        words = dict(self.holding) if function == 3 else {}
        if function == 3 and self._watchdog and (status := self._watchdog.status):
            running = status.running if self._fed_at is not None else 0
            words[status.address] = status.expired if self._expired else running
        if function == 4 and (uptime := self._profile.uptime):
            halves = divmod(int(monotonic() - self._booted_at), 0x10000)
            step = 1 if uptime.word_order == "high-first" else -1
            words |= dict(enumerate(halves[::step], uptime.address))
        if not all(address in words for address in addresses):
            raise _Refusal(ExcCodes.ILLEGAL_ADDRESS)
        return b"".join(words[address].to_bytes(2) for address in addresses)

    def _write_coil(self, address: int, value: int) -> None:
        flash, watchdog = self._profile.flash, self._watchdog
        if (
            flash
            and address >= flash.address
            and self._profile.outputs.has(address - flash.address)
        ):
            self._flashes[address - flash.address] = monotonic() + value * flash.unit_s
            self._write({address - flash.address: True})
            return
        if value not in (0, COIL_ON):
            raise _Refusal(ExcCodes.ILLEGAL_VALUE)
        write = Write(table="coil", address=address, value=int(bool(value)))
        if watchdog and write in watchdog.clear + watchdog.arm:
            self._command(write)
        else:
            self._write_coils(address, [bool(value)])

    def _write_coils(self, address: int, values: list[bool]) -> None:
        outputs = self._profile.outputs
        numbers = _numbers(range(address, address + len(values)), outputs.address, outputs)
        if not numbers:
            raise _Refusal(ExcCodes.ILLEGAL_ADDRESS)
        if not self._expired:
            for number in numbers:
                self._flashes.pop(number, None)
            self._write(dict(zip(numbers, values, strict=True)))

    def _write_holding(self, address: int, value: int) -> None:
        if address not in self.holding:
            raise _Refusal(ExcCodes.ILLEGAL_ADDRESS)
        watchdog = self._watchdog
        is_time = watchdog and watchdog.time and watchdog.time.address == address
        if watchdog and is_time and watchdog.clear and self._fed_at is not None:
            raise _Refusal(ExcCodes.ILLEGAL_VALUE)
        self.holding[address] = value
        self._command(Write(address=address, value=value))

    def _command(self, write: Write) -> None:
        if not self._watchdog:
            return
        self._clearing.append(write)
        if self._clearing and tuple(self._clearing) == self._watchdog.clear:
            self._armed = self._expired = False
            self._fed_at = None
        self._armed |= write in self._watchdog.arm[-1:]

    @property
    def _watchdog_s(self) -> float:
        if self._watchdog and (timer := self._watchdog.time):
            return self.holding[timer.address] * timer.unit_s
        # Set in the vendor's tool, to what the site file states.
        return self._dead_man.timeout_s if self._dead_man and self._dead_man.watchdog else 0

    def _feed(self) -> None:
        assert self._watchdog
        if not self._watchdog.clear:
            self._expired = False
        if self._watchdog_s and not self._expired and (self._armed or not self._watchdog.arm):
            self._fed_at = monotonic()

    def _keep_time(self) -> None:
        now = monotonic()
        for number in [number for number, end in self._flashes.items() if now >= end]:
            del self._flashes[number]
            self._coils[number] = False
        if self._watchdog and self._fed_at is not None and now - self._fed_at >= self._watchdog_s:
            self._fed_at, self._expired = None, bool(self._watchdog.clear)
            settings = self._watchdog.settings
            if all(
                self.holding[s.address + n] == s.must_be for s in settings for n in range(s.count)
            ):
                self._coils.clear()


def _open_wire_bit(profile: Profile) -> bool:
    """Of a user's own device, nothing is known but what its profile says."""
    make = next((name for name in shipped_names() if shipped_profile(name) == profile), None)
    return make in _SEND_1_FOR_AN_OPEN_WIRE if make else profile.inputs.inverted


def _numbers(addresses: range, first: int, bank: Bank) -> range:
    """The channels at those addresses, or none unless the bank has them all."""
    numbers = range(addresses.start - first, addresses.stop - first)
    inside = numbers.start >= 0 and numbers.stop <= bank.count
    return numbers if inside and not any(hole in numbers for hole in bank.missing) else range(0)
