"""The numbers of CANopen (CiA 301) and its I/O profile (CiA 401) that are used here."""

from dataclasses import dataclass, replace
from enum import IntEnum


class Function(IntEnum):
    """Added to a node's number to make an identifier. NMT is 0 for all."""

    NMT = 0
    EMERGENCY = 0x080
    INPUT_PDO = 0x180
    OUTPUT_PDO = 0x200
    SDO_REPLY = 0x580
    SDO_REQUEST = 0x600
    HEARTBEAT = 0x700


class Command(IntEnum):
    START = 1
    STOP = 2
    PRE_OPERATIONAL = 0x80
    RESET = 0x81
    RESET_COMMUNICATION = 0x82


class State(IntEnum):
    BOOT_UP = 0
    STOPPED = 4
    OPERATIONAL = 5
    PRE_OPERATIONAL = 0x7F


@dataclass(frozen=True)
class Entry:
    """A value in a node's object dictionary."""

    name: str
    index: int
    sub: int
    size: int = 1

    def at(self, sub: int) -> "Entry":
        return replace(self, sub=sub)

    def __str__(self) -> str:
        return f"'{self.name}' (0x{self.index:04X}:{self.sub})"


ERROR_REGISTER = Entry("error register", 0x1001, 0)
CONSUMER = Entry("heartbeat consumer", 0x1016, 1, 4)
PRODUCER = Entry("heartbeat period", 0x1017, 0, 2)
ERROR_BEHAVIOUR = Entry("error behaviour", 0x1029, 1)
OUTPUT_PDO_TYPE = Entry("output PDO type", 0x1400, 2)
OUTPUT_MAP = Entry("output PDO mapping", 0x1600, 0, 4)
INPUT_PDO_TYPE = Entry("input PDO type", 0x1800, 2)
EVENT_TIMER = Entry("input PDO event timer", 0x1800, 5, 2)
INPUT_MAP = Entry("input PDO mapping", 0x1A00, 0, 4)
# These have one sub-index, from 1, for each eight channels.
INPUTS = Entry("inputs", 0x6000, 1)
INPUT_POLARITY = Entry("input polarity", 0x6002, 1)
OUTPUTS = Entry("outputs", 0x6200, 1)
OUTPUT_POLARITY = Entry("output polarity", 0x6202, 1)
ERROR_MODE = Entry("output error mode", 0x6206, 1)
ERROR_VALUE = Entry("output error value", 0x6207, 1)

ON_EVENT = 255
"""The PDO type that is sent on change and by the event timer, and acted on at once."""
HEARTBEAT_LOST = 0x8130
NO_SUCH_OBJECT, NO_SUCH_SUB_INDEX = 0x06020000, 0x06090011


def mapping_of(entry: Entry) -> int:
    return entry.index << 16 | entry.sub << 8 | 8 * entry.size
