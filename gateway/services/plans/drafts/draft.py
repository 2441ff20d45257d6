"""A desk's draft, and a change to a day's drafts or plan."""

from dataclasses import dataclass, field

from gateway.control.socket.protocol import Note
from gateway.services.plans.drafts.edits import Edit
from gateway.services.plans.drafts.locks import Desk, Lock
from gateway.services.plans.timetable import Restriction
from specs.formats.timetables.plan import Train

MOST_EDITS = 200
MOST_LOCKS = 200


@dataclass(frozen=True)
class Draft:
    edits: tuple[Edit, ...] = ()
    base: dict[str, Train | None] = field(default_factory=dict)
    """The trains that it changes, as it first saw them."""
    submitted: bool = False
    locks: tuple[Lock, ...] = ()
    desk: Desk | None = None
    """None in one that was stored when drafts belonged to accounts."""
    touched_s: float = 0

    def __bool__(self) -> bool:
        return bool(self.edits or self.locks)


@dataclass(frozen=True)
class Commit:
    version: int
    who: str
    at_s: float
    edits: list[str]
    differences: list[str]
    restrictions: list[Restriction]


@dataclass(frozen=True)
class Change:
    drafts: dict[str, Draft]
    """By `Desk.key`."""
    notes: list[Note]
    commit: Commit | None = None
    trains: dict[str, Train | None] = field(default_factory=dict)
