"""Measures the warning that each train really got: from lights on to the island."""

from collections import defaultdict

from gateway.control.journal.entries import Entry, Kind
from safety.gate.interlocking import Outcome
from specs.site import Site
from statemachines.machines.inputs import section
from statemachines.notation.facts import machine_name


class WarningTimes:
    """An observer: nothing that it finds goes back into the machines."""

    def __init__(self, site: Site, started_s: float) -> None:
        warned = {name: c for name, c in site.crossings.items() if c.warning}
        self._crossing_of = {c.warning.silence: name for name, c in warned.items() if c.warning}
        self._warning_since_s = dict.fromkeys(warned, started_s)
        self._roads: dict[str, list[tuple[str, str]]] = defaultdict(list)
        """By a section's machine, each crossing that lies in it, and what to call the place."""
        for name, crossing in warned.items():
            for number, track in enumerate(crossing.tracks, 1):
                machine = machine_name(section.TABLE, name, track.island)
                self._roads[machine].append((name, f"the island of track {number}"))
            for one in set(crossing.sections) - {track.island for track in crossing.tracks}:
                self._roads[machine_name(section.TABLE, one)].append((name, f"section {one}"))

    def observe(self, outcome: Outcome, now_s: float) -> list[Entry]:
        for channel, silent in outcome.coils.items():
            if not silent and channel in self._crossing_of:
                self._warning_since_s[self._crossing_of[channel]] = now_s
        entries = []
        for move in outcome.moves:
            arrives = move.row.source == section.CLEAR and move.row.target == section.OCCUPIED
            for name, place in self._roads.get(move.machine, ()) if arrives else ():
                warned_s = now_s - self._warning_since_s[name]
                detail = f"seconds of warning before a train reached {place}"
                entries.append(Entry(Kind.WARNING_TIME, name, f"{warned_s:.1f}", detail))
        return entries
