"""What a profile file says about one make of Modbus device. Addresses count from 0, as sent."""

from functools import cache
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from specs.files.strict import Strict
from specs.files.units import Seconds
from specs.files.yaml_file import read_yaml

Word = Annotated[int, Field(ge=0, le=0xFFFF)]

_SHIPPED = Path(__file__).parent


class Bank(Strict):
    """A row of channels, numbered from 0."""

    count: int = Field(0, ge=0, le=0x10000)
    address: Word = 0
    """Where channel 0 is."""
    missing: tuple[Word, ...] = ()
    """Channel numbers that the device skips."""
    whole_block: bool = False
    """The device answers only a read of all of them at once."""
    byte_order: Literal["standard", "reversed"] = "standard"
    """`reversed` where a reply gives the highest eight channels first. Needs `whole_block`."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.address + self.count > 0x10000:
            raise ValueError("the last channel is beyond address 65535; lower the count")
        if self.whole_block and self.count > 2000:
            raise ValueError("one read holds at most 2000 channels; lower the count")
        if self.byte_order == "reversed" and not self.whole_block:
            raise ValueError(
                "reversed bytes make sense only in a whole block; add whole_block: true"
            )
        return self

    def has(self, number: int) -> bool:
        return number < self.count and number not in self.missing


class Inputs(Bank):
    function: Literal[1, 2] = 2
    """The function code that reads them."""
    inverted: bool = False
    """The device sends 1 for an open wire, and the gateway turns that into 0.

    Set wrongly, it makes a broken wire read as clear. `fumikiri commission` proves it.
    """


class Outputs(Bank):
    read_back: Word | None = None
    """Where output 0 is read, if not where it is written."""
    functions: frozenset[Literal[5, 15]] = Field(frozenset({5, 15}), min_length=1)
    """The function codes that write them."""

    @property
    def read_address(self) -> int:
        return self.address if self.read_back is None else self.read_back

    @model_validator(mode="after")
    def _read_back_fits(self) -> Self:
        if self.read_address + self.count > 0x10000:
            raise ValueError("the last read-back is beyond address 65535; lower the count")
        return self


class Setting(Strict):
    """Holding registers that defeat safety unless they hold one value."""

    name: str
    address: Word
    count: int = Field(1, ge=1, le=125)
    must_be: Word
    otherwise: str
    """What any other value would do."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.address + self.count > 0x10000:
            raise ValueError("the last register is beyond address 65535; lower the count")
        return self


class Write(Strict):
    table: Literal["holding", "coil"] = "holding"
    address: Word
    value: Word


class Timer(Strict):
    address: Word
    unit_s: Seconds = Field(alias="unit")
    """The time that a count of 1 stands for."""

    def count(self, seconds: float) -> int:
        return round(seconds / self.unit_s)


class Status(Strict):
    address: Word
    """A holding register."""
    running: Word
    expired: Word


class Watchdog(Strict):
    fed_by: Literal["writes", "requests"]
    """`requests` where reads feed it too."""
    time: Timer | None = None
    """The holding register for its time. Left out where only the vendor's tool can set it."""
    clear: tuple[Write, ...] = ()
    """Written first, to end an expiry and stop the watchdog."""
    arm: tuple[Write, ...] = ()
    """Written after the time."""
    status: Status | None = None
    expired_exception: int | None = Field(None, ge=1, le=255)
    """The exception code with which the device answers once it has expired."""
    settings: tuple[Setting, ...] = ()
    """Checked only where the watchdog is the dead-man."""


class Uptime(Strict):
    address: int = Field(ge=0, le=0xFFFE)
    """The first of two input registers that count up from power-on."""
    word_order: Literal["high-first", "low-first"] = "high-first"


class Profile(Strict):
    format: Literal[1]
    name: str
    inputs: Inputs = Inputs()
    outputs: Outputs = Outputs()
    settings: tuple[Setting, ...] = ()
    watchdog: Watchdog | None = None
    flash: Timer | None = None
    """Where function 5 turns output 0 on for a time that the board itself counts."""
    uptime: Uptime | None = None

    @model_validator(mode="after")
    def _has_channels(self) -> Self:
        if not self.inputs.count and not self.outputs.count:
            raise ValueError("the profile has no channels; give inputs or outputs a count")
        if self.flash and self.flash.address + self.outputs.count > 0x10000:
            raise ValueError("the last output's flash is beyond address 65535; lower the count")
        return self


def shipped_names() -> list[str]:
    return sorted(file.stem for file in _SHIPPED.glob("*.yaml"))


@cache
def shipped_profile(name: str) -> Profile:
    return read_profile(_SHIPPED / f"{name}.yaml")


def read_profile(path: Path) -> Profile:
    """Raises InputError, with the profile's own file and line."""
    return read_yaml(path).validate(Profile)
