"""A described train: as it is followed, and as it is kept over a restart."""

from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field

from gateway.services.plans.describer.consist import Consist
from gateway.services.plans.describer.tables import Answer, Facts, Life
from gateway.services.plans.describer.track.occupancy_spells import Spell
from specs.site.station import RouteKind
from statemachines.machines.plans import train_working

# Few trains have these, and they are stored only where they say something.
_IF_ANY = Field(exclude_if=lambda value: not value)


@dataclass(frozen=True)
class Trail:
    """What a restart must not forget of a train, besides its berth."""

    sections: tuple[str, ...]
    """From its rear to its head."""
    came: str | None = None
    missing: bool = False
    moved_utc_s: float | None = None
    """When its head came into the last of them."""
    consist: Annotated[Consist | None, _IF_ANY] = None
    """Where it has several portions."""
    shunting: Annotated[bool, _IF_ANY] = False
    let_into: Annotated[tuple[tuple[str, RouteKind], ...], _IF_ANY] = ()
    """As the spell of its head has it."""
    doubt: Annotated[str, _IF_ANY] = ""
    """Why its number is not to be trusted."""


@dataclass(frozen=True)
class Step:
    description: str
    left: str
    entered: str
    at_utc_s: float


@dataclass(eq=False)
class Followed:
    life: Life
    consist: Consist
    berth: str
    """Where its number is shown."""
    rear: Spell
    ahead: list[Spell] = field(default_factory=list)
    came: str | None = None
    last_seen: set[str] = field(default_factory=set)
    """The sections ahead in which its head vanished, since its rear section cleared."""

    @property
    def number(self) -> str:
        return self.consist.description

    @property
    def way(self) -> list[Spell]:
        return [self.rear, *self.ahead]

    @property
    def body(self) -> list[Spell]:
        """Its way, less what may be only its engine, shunting away from the coaches."""
        way = self.way
        stands = [n for n, spell in enumerate(way) if spell.permissive and not spell.over]
        return way[: stands[0] + 1] if stands and self.life.shunting else way

    def ask(self, facts: Facts) -> Answer:
        return self.life.ask(self, facts)

    def behind(self, spell: Spell) -> str | None:
        """The section from which it came into that one of its own."""
        place = self.way.index(spell)
        return self.way[place - 1].name if place else self.came

    def note_route(self, left: Spell, entered: Spell) -> None:
        kind = entered.kinds.get(left.name)
        self.ask(
            {
                train_working.by_main: kind == "main",
                train_working.by_shunt: kind == "shunt",
                train_working.draws_out: left.permissive,
            }
        )

    def end_at(self, spell: Spell) -> None:
        """What lies beyond that is no longer part of it."""
        self.ahead = self.ahead[: self.way.index(spell)]
        self.ask({train_working.left_behind: True})

    def trail(self) -> Trail:
        head = self.way[-1]
        return Trail(
            tuple(spell.name for spell in self.way),
            self.came,
            self.life.missing,
            head.since_s,
            self.consist if len(self.consist.portions) > 1 else None,
            self.life.shunting,
            tuple(sorted(head.let_into.items())),
        )
