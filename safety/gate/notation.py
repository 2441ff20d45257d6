"""How an invariant is written. The prover and the run-time gate read the same definitions.

An invariant is a guard over a network's facts, `was(...)` of them, and histories. It must hold at
the end of every step.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from statemachines.notation.guards import NEVER, Fact, Guard


@dataclass(frozen=True)
class Rule:
    """One kind of invariant: its id and its one plain sentence."""

    id: str
    sentence: str

    def at(self, subject: str, holds: Guard) -> "Invariant":
        return Invariant(self, subject, holds)


@dataclass(frozen=True)
class Invariant:
    rule: Rule
    subject: str
    holds: Guard

    @property
    def name(self) -> str:
        return f"{self.rule.id}/{self.subject}"


@dataclass(frozen=True)
class History:
    """Something that the invariants remember for themselves, apart from any table.

    `fact` takes the value of `becomes` in every step. That may read `was(fact)`, and the
    histories listed before it.
    """

    fact: Fact
    becomes: Guard
    starts_as: Guard = NEVER
    """`was(fact)` in the first step, in terms of the outputs of the restored states."""
    restricts: bool = True
    """What the prover must show of `starts_as`, unless it is NEVER. A history that restricts is
    never forgotten by a restart; one that permits is never invented by one."""


@dataclass(frozen=True)
class Invariants:
    invariants: Sequence[Invariant] = ()
    histories: Sequence[History] = ()

    @classmethod
    def of(cls, parts: Iterable[Invariant | History]) -> "Invariants":
        listed = list(parts)
        return cls(
            [part for part in listed if isinstance(part, Invariant)],
            [part for part in listed if isinstance(part, History)],
        )


def violations(broken: Iterable[Invariant]) -> str:
    return "; ".join(f"{one.name} is violated: {one.rule.sentence}" for one in broken)


def history_fact(name: str, subject: str) -> Fact:
    return Fact(f"history/{name}/{subject}")
