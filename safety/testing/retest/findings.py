"""What earlier searches and proofs found out about one machine's rows."""

from collections.abc import Iterable, Sequence

from safety.reuse.kept import Kept, digest
from safety.testing.events import Event, as_plain, from_plain
from statemachines.notation.network import Machine
from statemachines.runner.runner import Move


class Findings:
    """`wiring` is the digest of the whole network in which they were found."""

    def __init__(self, kept: Kept, machine: Machine, wiring: str) -> None:
        self._kept, self._machine = kept, machine
        self._key = digest("findings about", machine.name, wiring)
        found = kept.get(self._key) or {"ruled out": [], "ways": []}
        self.ruled_out = {Move(machine.name, machine.table.rows[n]) for n in found["ruled out"]}
        self.ways = [tuple(map(from_plain, way)) for way in found["ways"]]
        """Only hints: a way counts once it has been played on the site as it now is."""

    def add_ruled_out(self, moves: Iterable[Move]) -> None:
        if new := set(moves) - self.ruled_out:
            self.ruled_out |= new
            self._keep()

    def add_way(self, way: Sequence[Event]) -> None:
        if tuple(way) not in self.ways:
            self.ways.append(tuple(way))
            self._keep()

    def _keep(self) -> None:
        rows = sorted(self._machine.table.rows.index(move.row) for move in self.ruled_out)
        ways = [list(map(as_plain, way)) for way in self.ways]
        self._kept.put(self._key, {"ruled out": rows, "ways": ways})
