"""The counters on disk, and the reasons of what stands. The first count makes the store."""

from dataclasses import dataclass, field

from gateway.control.state import state_folder
from gateway.control.state.document_store import DocumentStore


@dataclass(frozen=True)
class Grounds:
    """Who made something stand, and why."""

    counter: str
    subject: str
    number: int
    """What its counter then read; 0 if it was not counted."""
    reason: str
    who: str
    since_utc_s: float


@dataclass(frozen=True)
class Counts:
    counters: dict[str, int] = field(default_factory=dict)
    standing: dict[str, Grounds] = field(default_factory=dict)
    """By the machine that holds it."""

    def merged(self, later: "Counts") -> "Counts":
        """No counter goes back."""
        highest = {name: max(n, self.counters.get(name, 0)) for name, n in later.counters.items()}
        return Counts(self.counters | highest, self.standing | later.standing)


STORE = DocumentStore(state_folder.COUNTERS, "counts", Counts)
