"""What boxes and centres say to each other. A reader ignores keys that a later release adds."""

from typing import Literal

from pydantic import Field

from gateway.base.http.message import Message
from gateway.base.status.health import Condition
from gateway.base.status.interlocking import InterlockingView
from gateway.base.status.overview import AlarmView, CrossingView, Occupancy


class Picture(Message):
    name: str
    control: Condition
    sections: dict[str, Occupancy]
    crossings: dict[str, CrossingView]
    interlocking: InterlockingView
    routes: list[str]
    berths: dict[str, str]
    alarms: list[AlarmView]


class BoxState(Message):
    boot: str
    """New each time that the box's services start."""
    clock_s: float
    """The box's own steady clock. No two clocks on the line need agree."""
    taken: dict[str, int]
    """The last sequence number that it has taken from each source."""
    picture: Picture


class RouteRequest(Message):
    source: str = Field(max_length=64)
    sequence: int
    boot: str
    deadline_s: float
    """By the box's clock."""
    route: str = Field(max_length=64)
    verb: Literal["set", "cancel"]
    who: str = Field(max_length=100)


class Answer(Message):
    source: str
    sequence: int
    boot: str
    accepted: bool
    reason: str


class SharedTerminal(Message):
    """Every part only ever grows, so copies agree in whatever order they meet."""

    id: str = Field(pattern=r"^t-[a-z0-9]{1,32}$")
    key_hash: str | None = None
    expires_utc_s: float = 0
    revoked: bool = False
    locked_utc_s: float = 0
    """When its last completed notification was made."""
    freed_utc_s: float = 0
    """That of the last one whose lock-out an admin has released."""

    def merged(self, other: "SharedTerminal") -> "SharedTerminal":
        return SharedTerminal(
            id=self.id,
            key_hash=max(self.key_hash or "", other.key_hash or "") or None,
            expires_utc_s=max(self.expires_utc_s, other.expires_utc_s),
            revoked=self.revoked or other.revoked,
            locked_utc_s=max(self.locked_utc_s, other.locked_utc_s),
            freed_utc_s=max(self.freed_utc_s, other.freed_utc_s),
        )
