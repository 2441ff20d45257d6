"""A field device as a site file describes it."""

import re
from difflib import get_close_matches
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    WithJsonSchema,
    model_validator,
)

from specs.files.reference import Holds, Reference
from specs.files.strict import Strict
from specs.files.units import Seconds
from specs.profiles.profile import Profile, shipped_names, shipped_profile
from specs.site.links import Link


def _own_channel(direction: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(rf"{direction}[0-9]{{1,5}}", text):
            raise ValueError(
                f"'{text}' is not an {'output' if direction == 'do' else 'input'} of this panel; "
                f"write {direction}N without the panel's name, like '{direction}7'"
            )
        return text

    return AfterValidator(check)


OwnCoil = Annotated[str, _own_channel("do")]
OwnContact = Annotated[str, _own_channel("di")]


class DeadMan(Strict):
    """What drops the outputs when the control cycle stops: one of toggle, flash and watchdog."""

    toggle: OwnCoil | None = None
    """The coil that alternates for as long as the control cycle runs, like do15."""
    flash: OwnCoil | None = None
    """A relay that the board itself times off, wired in the supply to the other outputs."""
    watchdog: bool = False
    """Use the device's own watchdog. On CANopen, that is its heartbeat consumer."""
    timeout_s: Seconds = Field(alias="timeout")
    """How long after the last feed the outputs drop."""
    sense: OwnContact | None = None
    """An input that reads 1 while the dead-man lets the outputs have their supply, like di7."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if bool(self.toggle) + bool(self.flash) + self.watchdog != 1:
            raise ValueError(
                "a dead-man is of exactly one kind; give 'toggle: doN', 'flash: doN' "
                "or 'watchdog: true'"
            )
        if self.sense and self.watchdog:
            raise ValueError("a watchdog has no relay to sense; remove 'sense'")
        return self

    @property
    def coil(self) -> int | None:
        """The number of the output that feeds it."""
        text = self.toggle or self.flash
        return int(text[2:]) if text else None

    @property
    def sense_input(self) -> int | None:
        return int(self.sense[2:]) if self.sense else None


def _waiver(value: object) -> object:
    if value != "none":
        raise ValueError(
            f"'{value}' is not a dead-man; write it like {{toggle: do15, timeout: 500 ms}} "
            "or {watchdog: true, timeout: 500 ms}, or write none"
        )
    return value


DeadManOrNone = Annotated[
    Annotated[DeadMan, Tag("<dead-man>")]
    | Annotated[Literal["none"], BeforeValidator(_waiver), Tag("<none>")],
    Discriminator(lambda value: "<dead-man>" if isinstance(value, dict | DeadMan) else "<none>"),
]


def _profile(value: object) -> Profile | Reference:
    if isinstance(value, Profile):
        return value
    name, shipped = str(value), shipped_names()
    if name in shipped:
        return shipped_profile(name)
    if name.lower().endswith((".yaml", ".yml")):
        return Reference(Holds.PROFILE, name)
    nearest = get_close_matches(name.lower(), shipped, n=1)
    raise ValueError(
        f"'{name}' is not a profile; "
        + (f"did you mean '{nearest[0]}'? Use" if nearest else "use")
        + f" one of {', '.join(shipped)}, or the path of your own .yaml file"
    )


NamedProfile = Annotated[
    Profile,
    PlainValidator(_profile),
    WithJsonSchema({"type": "string", "examples": shipped_names()}),
]


class Panel(Strict):
    """One Modbus unit or CANopen node."""

    link: Link
    """The way to the device. Panels on one port or one TCP endpoint share a connection."""
    unit: int = Field(1, ge=0, le=255)
    """The Modbus unit number, or the CANopen node number."""
    profile: NamedProfile = Field(default_factory=lambda: shipped_profile("generic"))
    """The make of Modbus device: a shipped name, or your own .yaml file beside the site file."""
    timeout_s: Seconds = Field(0.2, alias="timeout")
    """The longest wait for a reply. After it the panel's inputs are unknown."""
    echo: bool = False
    """The RS-485 adapter hands back every byte that is sent."""
    dead_man: DeadManOrNone | None = None
    """What drops the outputs when the gateway stops. With `none`, they stay as they were."""

    @property
    def fitted_dead_man(self) -> DeadMan | None:
        return self.dead_man if isinstance(self.dead_man, DeadMan) else None
