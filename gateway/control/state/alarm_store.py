"""The alarms on disk: each that is not normal, with its state."""

from dataclasses import dataclass, field

from gateway.control.state import state_folder
from gateway.control.state.document_store import DocumentStore


@dataclass(frozen=True)
class AlarmRecord:
    subject: str
    name: str
    state: str
    """Of its `alarm` machine."""
    text: str
    since_utc_s: float
    """When its cause last arose; with none, when it was taken out of service."""
    stands: bool = False
    ended_utc_s: float | None = None
    count: int = 0
    """How often its cause has arisen since it was last normal."""
    acknowledged_by: str | None = None
    under: str | None = None
    """The key of the alarm that it is suppressed under."""
    put_aside_by: str | None = None
    reason: str = ""
    """Why it is shelved or out of service."""
    until_utc_s: float | None = None
    """When its shelving ends, by the clock as it reads when this is given out."""

    @property
    def key(self) -> str:
        return f"{self.subject}/{self.name}"


@dataclass(frozen=True)
class StoredAlarms:
    alarms: list[AlarmRecord] = field(default_factory=list)
    saved_utc_s: float = 0.0

    def merged(self, later: "StoredAlarms") -> "StoredAlarms":
        both = {one.key: one for one in (*self.alarms, *later.alarms)}
        return StoredAlarms(list(both.values()), max(self.saved_utc_s, later.saved_utc_s))


STORE = DocumentStore(state_folder.ALARMS, "alarms", StoredAlarms)
