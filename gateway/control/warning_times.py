"""Measures the warning that each train really got: from lights on to the island."""

from gateway.control.entries import Entry, Kind
from safety.interlocking import Outcome
from specs.site import Site
from statemachines.machines import section
from statemachines.signals import machine_name


class WarningTimes:
    """An observer: nothing that it finds goes back into the machines."""

    def __init__(self, site: Site, started_s: float) -> None:
        warned = {name: c for name, c in site.crossings.items() if c.warning}
        self._crossing_of = {c.warning.silence: name for name, c in warned.items() if c.warning}
        self._warning_since_s = dict.fromkeys(warned, started_s)
        self._islands = {
            machine_name(section.TABLE, name, track.island): (name, number)
            for name, crossing in warned.items()
            for number, track in enumerate(crossing.tracks, 1)
        }

    def observe(self, outcome: Outcome, now_s: float) -> list[Entry]:
        for channel, silent in outcome.coils.items():
            if not silent and channel in self._crossing_of:
                self._warning_since_s[self._crossing_of[channel]] = now_s
        entries = []
        for move in outcome.moves:
            arrives = move.row.source == section.CLEAR and move.row.target == section.OCCUPIED
            if arrives and move.machine in self._islands:
                name, track = self._islands[move.machine]
                warned_s = now_s - self._warning_since_s[name]
                detail = f"seconds of warning before a train reached the island of track {track}"
                entries.append(Entry(Kind.WARNING_TIME, name, f"{warned_s:.1f}", detail))
        return entries
