"""All that the world can do to a running gateway."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from specs.site.channels import Channel
from statemachines.notation.network import Command


@dataclass(frozen=True)
class SetInputs:
    """Each panel's share arrives in one reading. None is unknown, with the link still up."""

    values: Mapping[Channel, bool | None]


@dataclass(frozen=True)
class Wait:
    seconds: float


@dataclass(frozen=True)
class Cut:
    panel: str


@dataclass(frozen=True)
class Restore:
    panel: str


@dataclass(frozen=True)
class Give:
    command: Command


@dataclass(frozen=True)
class Restart:
    damaged: bool = False


Event = SetInputs | Wait | Cut | Restore | Give | Restart


@dataclass(frozen=True)
class Run:
    """Events for a gateway with a new state folder."""

    name: str
    start: Mapping[Channel, bool | None] = field(default_factory=dict)
    """The inputs at power-on. The rest read 0."""
    events: tuple[Event, ...] = ()
