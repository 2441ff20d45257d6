"""A track's sections as one crossing sees them, and the facts that follow from them."""

from dataclasses import dataclass
from itertools import pairwise

from specs.crossing import Track
from statemachines import signals
from statemachines.guards import Fact, Guard, all_of, any_of
from statemachines.machines import section, vanished_train
from statemachines.signals import rose, was
from statemachines.table import Table


@dataclass(frozen=True)
class Detected:
    """One section, once its reading has been confirmed."""

    clear: Guard
    occupied: Guard

    @classmethod
    def of(cls, crossing: str, name: str) -> "Detected":
        machine = signals.machine_name(section.TABLE, crossing, name)
        return cls(
            signals.output(machine, section.clear), signals.output(machine, section.occupied)
        )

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

    @property
    def place(self) -> tuple[str, str]:
        return self.crossing, f"{self.track}{self.letter}"

    def output(self, table: Table, fact: Fact) -> Fact:
        """An output of this side's own machine of that table."""
        return signals.output(signals.machine_name(table, *self.place), fact)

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


def sides(crossing: str, number: int, track: Track) -> tuple[Side, Side]:
    island = Detected.of(crossing, track.island)
    return (
        Side(crossing, number, "a", track.approach_a, island),
        Side(crossing, number, "b", track.approach_b, island),
    )
