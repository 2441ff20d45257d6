"""A CiA 401 node with 64 inputs and 64 outputs. canopen's own server answers its SDOs."""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Any

from canopen import ObjectDictionary
from canopen.sdo.exceptions import SdoAbortedError
from canopen.sdo.server import SdoServer

from hal.canbus import protocol
from hal.canbus.protocol import Command, Entry, Function, State
from hal.simulated.panel import SimulatedPanel
from specs.site.channel_use import CAN_CHANNELS
from specs.site.panels import Panel

_SUBS = range(1, CAN_CHANNELS // 8 + 1)
_PDO_TOO_SHORT = 0x8210
_COMMANDED = {
    Command.START: State.OPERATIONAL,
    Command.STOP: State.STOPPED,
    Command.PRE_OPERATIONAL: State.PRE_OPERATIONAL,
}
_AFTER_HEARTBEAT_LOSS = {0: State.PRE_OPERATIONAL, 2: State.STOPPED}


def _defaults() -> dict[Entry, int]:
    values = {
        protocol.ERROR_REGISTER: 0,
        protocol.CONSUMER: 0,
        protocol.PRODUCER: 0,
        protocol.ERROR_BEHAVIOUR: 0,
        protocol.OUTPUT_PDO_TYPE: protocol.ON_EVENT,
        protocol.INPUT_PDO_TYPE: protocol.ON_EVENT,
        protocol.EVENT_TIMER: 0,
        protocol.INPUT_MAP: len(_SUBS),
        protocol.OUTPUT_MAP: len(_SUBS),
    }
    for sub in _SUBS:
        values |= {
            protocol.INPUT_MAP.at(sub): protocol.mapping_of(protocol.INPUTS.at(sub)),
            protocol.OUTPUT_MAP.at(sub): protocol.mapping_of(protocol.OUTPUTS.at(sub)),
            protocol.ERROR_MODE.at(sub): 0xFF,
            protocol.ERROR_VALUE.at(sub): 0,
        }
    return values


class SimulatedCanNode(SimulatedPanel):
    def __init__(self, panel: Panel, send: Callable[[int, bytes], None]) -> None:
        super().__init__(panel)
        self.objects = _defaults()
        self.state = State.PRE_OPERATIONAL
        self.object_dictionary = ObjectDictionary()  # Only because the SDO server asks for one.
        self._send, self._number = send, panel.unit
        self._sdo: Any = SdoServer(
            Function.SDO_REQUEST + panel.unit, Function.SDO_REPLY + panel.unit, self
        )
        self._sdo.network = self  # type: ignore[assignment]
        self._loop = asyncio.get_running_loop()
        self._timers: dict[Entry, asyncio.TimerHandle] = {}
        self._heard_master_at: float | None = None

    def close(self) -> None:
        for timer in self._timers.values():
            timer.cancel()
        self.connected = False

    def reboot(self) -> None:
        super().reboot()
        self._reset()

    def set_input(self, number: int, value: bool) -> None:
        changed = self.input(number) != value
        super().set_input(number, value)
        if changed:  # Inputs that change together go in one PDO, as after one scan.
            self._after(protocol.EVENT_TIMER, 0, self._send_inputs)

    def emergency(self, code: int) -> None:
        self._emit(Function.EMERGENCY, code.to_bytes(2, "little") + b"\x01" + bytes(5))

    def receive(self, identifier: int, data: bytes) -> None:
        self._keep_time()
        if not self.connected:
            return
        master, time_ms = divmod(self.objects.get(protocol.CONSUMER, 0), 0x10000)
        if identifier == Function.NMT and len(data) == 2 and data[1] in (0, self._number):
            self._obey(data[0])
        elif time_ms and identifier == Function.HEARTBEAT + master:
            self._heard_master_at = monotonic()
            self._after(protocol.CONSUMER, time_ms + 1, self._keep_time)
        elif identifier == Function.SDO_REQUEST + self._number:
            if self.state != State.STOPPED and len(data) == 8:
                self._sdo.on_request(identifier, data, 0)
        elif identifier == Function.OUTPUT_PDO + self._number and self.state == State.OPERATIONAL:
            if len(data) < len(_SUBS):
                self.emergency(_PDO_TOO_SHORT)
            else:
                self._write({n: bool(data[n // 8] >> n % 8 & 1) for n in range(CAN_CHANNELS)})

    # What canopen's SDO server calls

    def send_message(self, identifier: int, data: bytes) -> None:
        if self.connected:
            self._send(identifier, bytes(data))

    def get_data(self, index: int, sub: int, check_readable: bool = True) -> bytes:
        if index in (protocol.INPUTS.index, protocol.OUTPUTS.index) and sub in _SUBS:
            return _byte(self.input if index == protocol.INPUTS.index else self.coil, sub)
        entry = self._entry(index, sub)
        return self.objects[entry].to_bytes(entry.size, "little")

    def set_data(self, index: int, sub: int, data: bytes, check_writable: bool = True) -> None:
        value = int.from_bytes(data, "little")
        if index == protocol.OUTPUTS.index and sub in _SUBS:
            self._write({8 * (sub - 1) + n: bool(value >> n & 1) for n in range(8)})
            return
        entry = self._entry(index, sub)
        self.objects[entry] = value % 256**entry.size
        if entry == protocol.CONSUMER:
            self._heard_master_at = None
        elif entry == protocol.PRODUCER:
            self._beat()

    def _entry(self, index: int, sub: int) -> Entry:
        for entry in self.objects:
            if (entry.index, entry.sub) == (index, sub):
                return entry
        raise SdoAbortedError(protocol.NO_SUCH_OBJECT)

    # Its own behaviour

    def _obey(self, command: int) -> None:
        if command == Command.RESET:
            self.reboot()
        elif command == Command.RESET_COMMUNICATION:
            self._reset()
        elif command in _COMMANDED:
            self.state = _COMMANDED[Command(command)]
            self._send_inputs()

    def _reset(self) -> None:
        self.objects, self.state = _defaults(), State.PRE_OPERATIONAL
        self._heard_master_at = None
        self._emit(Function.HEARTBEAT, bytes([State.BOOT_UP]))

    def _beat(self) -> None:
        if period_ms := self.objects[protocol.PRODUCER]:
            self._emit(Function.HEARTBEAT, bytes([self.state]))
            self._after(protocol.PRODUCER, period_ms, self._beat)

    def _send_inputs(self) -> None:
        if self.state == State.OPERATIONAL:
            self._emit(Function.INPUT_PDO, b"".join(_byte(self.input, sub) for sub in _SUBS))
            if period_ms := self.objects[protocol.EVENT_TIMER]:
                self._after(protocol.EVENT_TIMER, period_ms, self._send_inputs)

    def _keep_time(self) -> None:
        heard_at = self._heard_master_at
        if (
            heard_at is None
            or monotonic() - heard_at < self.objects[protocol.CONSUMER] % 0x10000 / 1000
        ):
            return
        self._heard_master_at = None
        for number in range(CAN_CHANNELS):
            sub, bit = number // 8 + 1, 1 << number % 8
            if self.objects[protocol.ERROR_MODE.at(sub)] & bit:
                self._coils[number] = bool(self.objects[protocol.ERROR_VALUE.at(sub)] & bit)
        self.emergency(protocol.HEARTBEAT_LOST)
        behaviour = self.objects.get(protocol.ERROR_BEHAVIOUR, 0)
        self.state = _AFTER_HEARTBEAT_LOSS.get(behaviour, self.state)

    def _after(self, setting: Entry, milliseconds: int, call: Callable[[], None]) -> None:
        if timer := self._timers.get(setting):
            timer.cancel()
        self._timers[setting] = self._loop.call_later(milliseconds / 1000, call)

    def _emit(self, function: Function, data: bytes) -> None:
        self.send_message(function + self._number, data)


def _byte(channel: Callable[[int], bool], sub: int) -> bytes:
    return bytes([sum(channel(8 * (sub - 1) + n) << n for n in range(8))])
