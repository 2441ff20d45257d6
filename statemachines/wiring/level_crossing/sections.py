"""A track's sections as one crossing sees them, and the facts that follow from them."""

from dataclasses import dataclass
from itertools import pairwise

from specs.site.crossing import Track
from statemachines.machines.inputs import section
from statemachines.machines.level_crossing import vanished_train
from statemachines.notation import facts
from statemachines.notation.facts import rose, was
from statemachines.notation.guards import NEVER, Fact, Guard, all_of, any_of
from statemachines.notation.table import Table


@dataclass(frozen=True)
class Detected:
    """One section, once its reading has been confirmed."""

    clear: Guard
    occupied: Guard

    @classmethod
    def of(cls, crossing: str, name: str) -> "Detected":
        machine = facts.machine_name(section.TABLE, crossing, name)
        return cls(facts.output(machine, section.clear), facts.output(machine, section.occupied))

    @property
    def unknown(self) -> Guard:
        return ~self.clear & ~self.occupied

    @property
    def vacated(self) -> Guard:
        return self.clear & was(self.occupied)


@dataclass(frozen=True)
class Side:
    """One approach of one track, with the island that it leads to."""

    crossing: str
    track: int
    letter: str
    names: tuple[str, ...]
    """From the far end inwards."""
    island: Detected
    outer: Detected | None

    @property
    def place(self) -> tuple[str, str]:
        return self.crossing, f"{self.track}{self.letter}"

    def output(self, table: Table, fact: Fact) -> Fact:
        """An output of this side's own machine of that table."""
        return facts.output(facts.machine_name(table, *self.place), fact)

    @property
    def missing(self) -> Fact:
        """A train has vanished on it."""
        return self.output(vanished_train.TABLE, vanished_train.missing)

    @property
    def sections(self) -> list[Detected]:
        return [Detected.of(self.crossing, name) for name in self.names]

    @property
    def inner(self) -> Detected:
        return self.sections[-1]

    @property
    def clear(self) -> Guard:
        return all_of(s.clear for s in self.sections)

    @property
    def occupied(self) -> Guard:
        return any_of(s.occupied for s in self.sections)

    @property
    def unknown(self) -> Guard:
        return any_of(s.unknown for s in self.sections)

    @property
    def dropped_out(self) -> Guard:
        inwards = pairwise([*self.sections, self.island])
        return any_of(outer.vacated & inner.clear for outer, inner in inwards)

    @property
    def moves_inwards(self) -> Guard:
        """A departing train occupies sections outwards, one after another, and clears them so."""
        return any_of(
            rose(inner.occupied) & was(outer.occupied)
            | outer.vacated & inner.occupied
            | rose(outer.occupied) & ~was(inner.occupied) & ~inner.occupied
            for outer, inner in pairwise(self.sections)
        ) | any_of(rose(self.inner.occupied) & was(outer.occupied) for outer in self.sections[:-2])

    @property
    def from_nowhere(self) -> Guard:
        """No train gets into a section without passing the one before it."""
        known = [*self._with_outer, self.island]
        return any_of(
            one.occupied & all_of(other.clear for other in known if other != one)
            for one in known[1:-1]
        )

    @property
    def meets_outer(self) -> Guard:
        """The furthest section is occupied beside a train in the outer one, which may be coming."""
        return rose(self.sections[0].occupied) & was(self.outer.occupied) if self.outer else NEVER

    @property
    def turns_back(self) -> Guard:
        """Without an outer section, a train that backs out cannot be told from a lost one."""
        known = self._with_outer if self.outer else []
        return any_of(
            outer.occupied
            & was(outer.clear & inner.occupied)
            & all_of(beyond.clear for beyond in known[:n])
            for n, (outer, inner) in enumerate(pairwise(known))
        )

    @property
    def backing_unseen(self) -> Guard:
        """A train that backs occupies sections outwards, and clears them from the inside."""
        known = self._with_outer
        return any_of(
            (
                *(one.unknown for one in known),
                any_of(rose(one.occupied) for one in known) & ~self.turns_back,
                *(inner.vacated & ~outer.occupied for outer, inner in pairwise(known)),
                *(outer.vacated & inner.occupied for outer, inner in pairwise(known)),
            )
        )

    @property
    def _with_outer(self) -> list[Detected]:
        return [self.outer, *self.sections] if self.outer else self.sections


def sides(crossing: str, number: int, track: Track) -> tuple[Side, Side]:
    island = Detected.of(crossing, track.island)
    a, b = (
        Detected.of(crossing, name) if name else None for name in (track.outer_a, track.outer_b)
    )
    return (
        Side(crossing, number, "a", track.approach_a, island, a),
        Side(crossing, number, "b", track.approach_b, island, b),
    )
