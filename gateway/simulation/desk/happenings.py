"""A journal's entries as what a scenario can do, and what was seen to follow."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from gateway.base.errors import RefusedError
from gateway.control.journal.entries import Entry, Kind
from gateway.control.journal.reader import Filter, Record, read_journal
from safety.testing.events import Cut, Event, Give, Restart, Restore, SetInputs
from specs.site import Site
from specs.site.channels import Channel
from specs.site_file import site_hash
from statemachines.notation.network import Command

# A panel that first answers later than this after a start counts as cut until then.
FIRST_POLL_S = 1.0
_EFFECTS = {Kind.TRANSITION, Kind.OUTPUT, Kind.ALARM}


@dataclass
class Happening:
    """One step of the real control code."""

    at_s: float
    """From the start. No time passes over a restart."""
    causes: list[Event] = field(default_factory=list)
    effects: list[Entry] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    ends_because: str | None = None
    """What follows cannot be played."""


def beginning(site: Site, folder: Path) -> Record:
    """The latest start with nothing latched, as a scenario begins with a new state folder."""
    for start in read_journal(folder, Filter({Kind.START}), newest_first=True):
        if start.entry.value != site_hash(site):
            break
        if not json.loads(start.entry.detail)["latches"]:
            return start
    raise RefusedError(
        "the journal holds no start of this site with nothing latched, which a scenario must "
        "begin at; run the gateway with a new state folder"
    )


def first_readings(records: Iterable[Record], site: Site) -> dict[Channel, bool | None]:
    """The inputs at power-on."""
    start: dict[Channel, bool | None] = {}
    wanted = {channel for _, channel in site.channels() if channel.direction == "di"}
    for entry in (record.entry for record in records):
        if entry.kind is Kind.INPUT and entry.value != "unknown":
            start.setdefault(Channel.parse(entry.subject), entry.value == "1")
            if len(start) == len(wanted):
                break
    return start


class Happenings:
    def __init__(self, site: Site, start: dict[Channel, bool | None]) -> None:
        self._panels, self._wires = list(site.panels), dict(start)
        self._cut: set[str] = set()
        self._unheard: set[str] = set()
        self._zero_s = self._at_s = self._started_s = 0.0

    def of(self, records: Iterable[Record]) -> Iterator[Happening]:
        """`records` begin at a start."""
        for number, (stamp, event) in enumerate(groupby(records, lambda record: record.stamp)):
            entries = [record.entry for record in event]
            if starts := any(entry.kind is Kind.START for entry in entries):
                self._zero_s, self._started_s = stamp.clock_s - self._at_s, self._at_s
                self._unheard = set(self._panels)
            self._at_s = stamp.clock_s - self._zero_s
            happening = Happening(self._at_s, [Restart()] * (starts and number > 0))
            if self._at_s > self._started_s + FIRST_POLL_S:
                late, self._unheard = sorted(self._unheard - self._cut), set()
                self._cut.update(late)
                if late:
                    yield Happening(self._started_s, list(map(Cut, late)))
            self._take(entries, happening)
            yield happening

    def _take(self, entries: list[Entry], happening: Happening) -> None:
        read = {
            Channel.parse(entry.subject): entry.value == "1"
            for entry in entries
            if entry.kind is Kind.INPUT and entry.value != "unknown"
        }
        # Before a link is restored, so that its panel is first heard as it now stands.
        if changed := {c: value for c, value in read.items() if self._wires.get(c) != value}:
            self._wires |= changed
            happening.causes.append(SetInputs(changed))
        for entry in entries:
            if entry.kind in _EFFECTS:
                happening.effects.append(entry)
            elif entry.kind is Kind.LINK:
                happening.causes += self._link(entry.subject, entry.value == "up")
            elif entry.kind is Kind.COMMAND:
                happening.causes.append(Give(Command(entry.subject, entry.value)))
                happening.remarks += [f"Given by {entry.who}."] * bool(entry.who)
            elif entry.kind is Kind.ACTION and entry.subject == "simulation":
                happening.remarks.append(f"Instructor: {entry.detail or entry.value}")
            elif entry.kind is Kind.GAP:
                happening.ends_because = "entries are missing from the journal"
            elif entry.kind is Kind.TRIP:
                happening.ends_because = f"the gateway dropped every output: {entry.detail}"

    def _link(self, panel: str, up: bool) -> Iterator[Event]:
        self._unheard.discard(panel)
        if up == (panel in self._cut):
            self._cut ^= {panel}
            yield Restore(panel) if up else Cut(panel)
