"""What the replay's API gives."""

from datetime import UTC, datetime
from typing import Literal

from gateway.base.http.journal_entry import JournalEntry
from gateway.base.http.message import Message
from gateway.services.console.picture import Picture
from gateway.services.console.replay.spans import Ending

Uncovered = Literal["before", "after", "stopped", "killed", "gap", "trimmed", "unreadable"]
Unwatched = Literal["stalled", "skipped"]
Caveat = Literal["old-readings", "clock", "other-tables", "no-trains", "old-trains"]
Doubt = Uncovered | Unwatched | Literal["other-site", "tripped"] | Caveat

DOUBTS: dict[Doubt, str] = {
    "before": "The journal does not go back this far.",
    "after": "The journal does not reach this time.",
    "stopped": "The gateway was not running.",
    "killed": "The gateway ended with no record of a stop, some time after the entry before this.",
    "gap": "Entries were lost, as the journal could not be written.",
    "trimmed": "The entries that led up to this time are no longer in the journal.",
    "unreadable": "The journal has no usable start or checkpoint near this time.",
    "stalled": "The gateway was frozen at this time.",
    "skipped": "The clock jumped forward near this time, so the gateway may have been suspended.",
    "other-site": "The gateway ran another site file, so the entries may not fit this diagram.",
    "tripped": "The gateway had dropped every output.",
    "old-readings": (
        "The gateway may have been frozen at this time, as it next found its readings too old. "
        "Track that is shown clear may have been occupied."
    ),
    "clock": "The clock was set near this time, so times here may be wrong or occur twice.",
    "other-tables": "Another release wrote this. Machines that it did not record are left out.",
    "no-trains": "Train numbers were not recorded at this time.",
    "old-trains": "The describer was interrupted, so the train numbers may be out of date.",
}


class Notice(Message):
    code: Doubt
    text: str


class Mark(Message):
    entry: int
    time: datetime


class Moment(Message):
    time: datetime
    entry: int
    """The last one written by then; 0 if there is none."""
    known: bool
    """If not, all in the picture is unknown, and a notice says why."""
    alarms_known: bool
    notices: list[Notice]
    picture: Picture
    """As `GET /status` gave it then, less the counters, standing reasons and counts of polls."""
    names: dict[str, list[str]]
    """By the `subject/name` of each alarm in it, the crossings and stations that it is about."""
    entries: list[JournalEntry]
    """Those around it, oldest first."""
    previous: Mark | None
    """The change before the last one."""
    next: Mark | None
    end: datetime | None
    """How far the journal reaches."""


class SpanView(Message):
    since: datetime
    until: datetime
    ending: Ending


class Outline(Message):
    spans: list[SpanView]
    """The times that the journal covers, as they were written."""
    alarms: list[JournalEntry]
    """The latest that were raised, newest first."""


def time_of(utc_s: float) -> datetime:
    return datetime.fromtimestamp(utc_s, UTC)
