"""Whether the control cycle is running, for a monitor that holds no credential."""

import time
from typing import Literal

from pydantic import BaseModel

from gateway.control.journal.stalls import STALLED_S
from gateway.control.socket.protocol import Status

Condition = Literal["ok", "unreachable", "stalled", "tripped"]


class Health(BaseModel):
    status: Condition
    links_lost: int | None = None
    alarms: int | None = None


def health_of(status: Status | None) -> Health:
    """A lost link or an alarm is counted, but is the cycle at work and no failure of it."""
    if status is None:
        return Health(status="unreachable")
    stalled = time.monotonic() - status.last_step_s > STALLED_S
    return Health(
        status="tripped" if status.trip else "stalled" if stalled else "ok",
        links_lost=sum(link.fault is not None for link in status.links.values()),
        alarms=len(status.alarms),
    )
