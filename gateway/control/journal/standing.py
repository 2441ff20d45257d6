"""What the entries leave standing that no machine remembers: alarms, and train numbers.

Each checkpoint carries it, so that it outlasts the pruning of those entries.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from gateway.control.journal.entries import Entry, Kind

DESCRIBER = "describer"
"""Who the entries about berths are from."""
STARTED = "started"
"""The describer's value when it lists its berths afresh."""
TRAIN = "train/"
NOWHERE = "(none)"
STEP = " -> "
_ACKNOWLEDGED = "acknowledge"


class Raised(NamedTuple):
    text: str
    since_utc_s: float
    acknowledged_by: str | None = None


@dataclass
class Standing:
    alarms: dict[str, Raised] = field(default_factory=dict)
    """By `subject/name`, oldest first."""
    berths: dict[str, str] | None = None
    """None until the describer has been heard."""

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        return cls({key: Raised(*one) for key, one in stored["alarms"].items()}, stored["berths"])

    def stored(self) -> dict[str, object]:
        return {"alarms": self.alarms, "berths": self.berths}

    def take(self, entries: Iterable[Entry], utc_s: float) -> None:
        for entry in entries:
            if entry.kind is Kind.ALARM and entry.value == "raised":
                self.alarms[entry.subject] = Raised(entry.detail, utc_s)
            elif entry.kind is Kind.ALARM and entry.value == "cleared":
                self.alarms.pop(entry.subject, None)
            elif entry.kind is Kind.ACTION and entry.who == DESCRIBER:
                self._describe(entry)
            elif entry.value == _ACKNOWLEDGED and (alarm := self.alarms.get(entry.subject)):
                self.alarms[entry.subject] = alarm._replace(acknowledged_by=entry.who)

    def _describe(self, entry: Entry) -> None:
        if entry.value == STARTED:
            self.berths = {}
        elif self.berths is not None and STEP in entry.value:
            (left, _, entered), number = entry.value.partition(STEP), entry.subject[len(TRAIN) :]
            if self.berths.get(left) == number:
                del self.berths[left]
            if entered != NOWHERE:
                self.berths[entered] = number
