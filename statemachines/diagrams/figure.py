"""What a table's diagram shows, whatever the format: its states' kinds, and its arrows."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from statemachines.notation.table import Row, State, Table

# Two lines are easier to follow than a box that stands for them; three are not.
_SHARED_FROM = 3


class Kind(Enum):
    """Read off the table, so a colour claims nothing that the table does not say."""

    ALARM = "has an alarm output", "#fde0dd", "#b3261e"
    IN_SERVICE = "at rest, all well", "#d9f2dd", "#1b6e2d"
    DEAD = "energises nothing", "#e8eaed", "#5f6368"
    OTHER = "other", "#e3edfb", "#2a5699"

    def __init__(self, meaning: str, fill: str, ink: str) -> None:
        self.meaning, self.fill, self.ink = meaning, fill, ink


def kind_of(table: Table, state: State) -> Kind:
    if any(fact.means.startswith("alarm:") for fact in state.energises):
        return Kind.ALARM
    if state.name == table.in_service:
        return Kind.IN_SERVICE
    return Kind.OTHER if state.energises else Kind.DEAD


def order_of(table: Table, row: Row) -> int:
    """Its place among the rows from its state, from 1. The lowest that holds is taken."""
    return table.rows_from[row.source].index(row) + 1


def latch_note(table: Table, state: State) -> list[str]:
    notes = [f"latch: restarts as {state.restart_as}"] if state.restart_as else []
    if state.name == table.if_store_damaged:
        notes.append("a damaged store starts here")
    return notes


@dataclass(frozen=True)
class Arrow:
    """Either every row between two states, or one row that several states have."""

    rows: tuple[Row, ...]
    colour: str | None

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(row.source for row in self.rows))

    @property
    def target(self) -> str:
        return self.rows[0].target

    @property
    def shared(self) -> bool:
        """It starts at a box that names its sources, since there are too many for lines."""
        return len(self.sources) >= _SHARED_FROM

    @property
    def written(self) -> list[Row]:
        """The rows whose words it carries."""
        return [row for row in self.rows if row.source == self.sources[0]]


def arrows_of(table: Table, colours: Mapping[Row, str]) -> list[Arrow]:
    """Every row is on exactly one arrow, and rows of different colours never share one."""
    alike: dict[object, list[Row]] = defaultdict(list)
    for row in table.rows:
        alike[row.target, row.when, row.why, colours.get(row)].append(row)
    groups: dict[object, list[Row]] = defaultdict(list)
    for key, rows in alike.items():
        one_number = len({order_of(table, row) for row in rows}) == 1
        joined = len(rows) >= _SHARED_FROM or (len(rows) > 1 and one_number)
        for row in rows:
            groups[key if joined else (row.source, row.target, colours.get(row))].append(row)
    return [Arrow(tuple(rows), colours.get(rows[0])) for rows in groups.values()]
