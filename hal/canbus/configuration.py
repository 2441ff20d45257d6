"""The settings that a node is given, and held to, each time it comes into service."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from hal.canbus import protocol
from hal.canbus.protocol import Entry
from hal.canbus.sdo import Aborted, SdoChannel
from hal.device import FaultKind, LinkFault

_LONGEST_MS = 0xFFFF
# The other bits stay set after a lost heartbeat until it returns, which is only in service.
_HARDWARE_ERRORS = {0x02: "current", 0x04: "voltage", 0x08: "temperature"}


async def check_health(sdo: SdoChannel) -> None:
    register = await sdo.read(protocol.ERROR_REGISTER)
    if errors := [name for bit, name in _HARDWARE_ERRORS.items() if register & bit]:
        raise LinkFault(FaultKind.REFUSED, f"the node reports a {' and '.join(errors)} error")


async def set_up_inputs(sdo: SdoChannel, subs: list[int], cycle_s: float) -> int:
    """Returns the length of the input PDO."""
    size = await _check_mapping(sdo, protocol.INPUT_MAP, protocol.INPUTS, subs)
    for sub in subs:
        with _if_it_exists():
            await _require(sdo, protocol.INPUT_POLARITY.at(sub), 0, "a broken wire reads 1")
    await _ensure(sdo, protocol.INPUT_PDO_TYPE, protocol.ON_EVENT)
    await _ensure(sdo, protocol.EVENT_TIMER, _milliseconds(cycle_s))
    return size


async def set_up_outputs(sdo: SdoChannel, subs: list[int]) -> int:
    """Returns the length of the output PDO."""
    size = await _check_mapping(sdo, protocol.OUTPUT_MAP, protocol.OUTPUTS, subs)
    for sub in subs:
        with _if_it_exists():
            await _require(sdo, protocol.OUTPUT_POLARITY.at(sub), 0, "writing 0 energises")
    await _ensure(sdo, protocol.OUTPUT_PDO_TYPE, protocol.ON_EVENT)
    return size


async def set_up_heartbeat(sdo: SdoChannel, period_s: float) -> None:
    await _ensure(sdo, protocol.PRODUCER, _milliseconds(period_s))


async def set_up_consumer(sdo: SdoChannel, subs: list[int], master: int, timeout_s: float) -> None:
    try:
        for sub in subs:
            await _ensure(sdo, protocol.ERROR_VALUE.at(sub), 0)
            await _ensure(sdo, protocol.ERROR_MODE.at(sub), 0xFF)
        with _if_it_exists():
            await _ensure(sdo, protocol.ERROR_BEHAVIOUR, 0)
        # Turning it off first makes the node forget a heartbeat from before the loss.
        await sdo.write(protocol.CONSUMER, 0)
        await _ensure(sdo, protocol.CONSUMER, master << 16 | _milliseconds(timeout_s))
    except Aborted as refusal:
        cause = f"unsafe setting: the node cannot be made to drop its outputs, as {refusal}"
        raise LinkFault(FaultKind.UNSAFE_SETTING, cause) from None


async def _check_mapping(sdo: SdoChannel, table: Entry, channels: Entry, subs: list[int]) -> int:
    size = await sdo.read(replace(table, size=1))
    if not subs[-1] <= size <= 8:
        raise _unsafe(table, size, f"the PDO lacks {channels.at(subs[-1])}; check channel numbers")
    for sub in range(1, size + 1):
        wanted = protocol.mapping_of(channels.at(sub))
        await _require(sdo, table.at(sub), wanted, "channels are not where CiA 401 puts them")
    return size


async def _ensure(sdo: SdoChannel, entry: Entry, value: int) -> None:
    # Read first: an entry that is fixed at the right value cannot be written.
    if await sdo.read(entry) != value:
        await sdo.write(entry, value)
        await _require(sdo, entry, value, "the node has not kept what was written")


async def _require(sdo: SdoChannel, entry: Entry, value: int, otherwise: str) -> None:
    if (found := await sdo.read(entry)) != value:
        raise _unsafe(entry, found, f"{otherwise}; it must be 0x{value:X}")


def _unsafe(entry: Entry, found: int, consequence: str) -> LinkFault:
    cause = f"unsafe setting {entry} is 0x{found:X}, so {consequence}"
    return LinkFault(FaultKind.UNSAFE_SETTING, cause)


@contextmanager
def _if_it_exists() -> Iterator[None]:
    try:
        yield
    except Aborted as refusal:
        if refusal.code not in (protocol.NO_SUCH_OBJECT, protocol.NO_SUCH_SUB_INDEX):
            raise


def _milliseconds(seconds: float) -> int:
    return min(max(round(seconds * 1000), 1), _LONGEST_MS)
