"""How a site file says that its plan is to be worked."""

from typing import Literal

from pydantic import Field

from specs.files.strict import Strict
from specs.files.units import Seconds


class Planning(Strict):
    headway_s: Seconds = Field(120.0, alias="headway")
    """The least time between two trains that enter a stretch the same way."""
    single_line: Literal["all"] | tuple[tuple[str, str], ...] = ()
    """Pairs of the plan's stations, between which there is one track."""
    idle_after_s: Seconds = Field(300.0, alias="idle_after")
    """A lock whose holder does nothing for this long is flagged."""
    lapse_after_s: Seconds = Field(600.0, alias="lapse_after")
    """It lapses after this much longer."""
    berths: dict[str, str] = Field(default_factory=dict)
    """For lines that we do not control: the plan's station at each berth, keyed AREA/BERTH."""
    feed_timeout_s: Seconds = Field(120.0, alias="feed_timeout")
    """After this much silence, an area's berths are unknown."""
    lead_s: Seconds = Field(30.0, alias="lead")
    """How long before its time a train's route is requested."""
    patience_s: Seconds = Field(600.0, alias="patience")
    """How long a train that has not been seen keeps its turn, or its number at the site's edge."""
