"""The sections on either side of a crossing, as `section-follows-detector` lets them count."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from specs.site.crossing import Track
from statemachines.machines.inputs import section
from statemachines.machines.level_crossing import vanished_train
from statemachines.notation.facts import machine_name, output, rose, was
from statemachines.notation.guards import Fact, Guard, all_of, any_of
from statemachines.notation.table import Table


class Counted:
    def __init__(self, crossing: str, name: str) -> None:
        machine = machine_name(section.TABLE, crossing, name)
        self.clear = output(machine, section.clear)
        self.occupied = output(machine, section.occupied)
        self.unknown = ~self.clear & ~self.occupied


class Side:
    """`names` run from the far end inwards."""

    def __init__(
        self, place: tuple[str, str], island: str, names: Sequence[str], outer: str | None
    ) -> None:
        self.place, self.names = place, names
        self.island = Counted(place[0], island)
        self.outer = Counted(place[0], outer) if outer else None
        self.sections = [Counted(place[0], name) for name in names]
        self.inner = self.sections[-1]
        self.clear = all_of(one.clear for one in self.sections)
        self.occupied = any_of(one.occupied for one in self.sections)
        self.unknown = any_of(one.unknown for one in self.sections)
        self.missing = self.output(vanished_train.TABLE, vanished_train.missing)
        self.moves_inwards = any_of(self._not_departing())

    def output(self, table: Table, fact: Fact) -> Fact:
        """An output of this side's own machine of that table."""
        return output(machine_name(table, *self.place), fact)

    def _not_departing(self) -> Iterator[Guard]:
        """Each change that a train which is running away from the road cannot make."""
        for far, near in pairwise(self.sections):
            yield was(far.occupied) & rose(near.occupied)
            yield was(far.occupied) & far.clear & near.occupied
            yield rose(far.occupied) & ~near.occupied & ~was(near.occupied)
        for far in self.sections[:-2]:
            yield was(far.occupied) & rose(self.inner.occupied)


def sides(crossing: str, number: int, track: Track) -> tuple[Side, Side]:
    return (
        Side((crossing, f"{number}a"), track.island, track.approach_a, track.outer_a),
        Side((crossing, f"{number}b"), track.island, track.approach_b, track.outer_b),
    )


def sections_watched(tracks: Sequence[Track]) -> list[str]:
    named: list[str | None] = []
    for track in tracks:
        named += (*track.approach_a, track.island, *reversed(track.approach_b))
        named += (track.outer_a, track.outer_b, *track.branches_a, *track.branches_b)
    return [name for name in dict.fromkeys(named) if name]
