"""A field device as a site file describes it."""

from typing import Literal

from pydantic import Field

from specs.strict import Strict
from specs.units import Seconds


class DeadMan(Strict):
    toggle: str
    """The coil that alternates for as long as the control cycle runs, like do15."""
    timeout_s: Seconds = Field(alias="timeout")
    """How long after the last feed the outputs drop."""


class Panel(Strict):
    link: str
    unit: int = 1
    profile: str = "generic"
    timeout_s: Seconds = Field(0.2, alias="timeout")
    dead_man: DeadMan | Literal["none"] | None = None
