"""The names of the facts that join a site's machines to the field and to each other."""

from collections.abc import Iterable
from dataclasses import dataclass

from specs.site.channels import Channel
from statemachines.notation.guards import Fact, Guard
from statemachines.notation.table import Table

_BEFORE = "@before"

FIRST_STEP = Fact("first-step")


def reads(channel: Channel, value: bool) -> Fact:
    """The contact reads 1, or reads 0. When it is unknown, neither holds."""
    return Fact(f"{channel}={int(value)}")


def reading(channel: Channel, value: bool | None) -> dict[str, bool]:
    """Both facts of a contact, as inputs to a step."""
    return {reads(channel, True).name: value is True, reads(channel, False).name: value is False}


def link_up(panel: str) -> Fact:
    return Fact(f"link/{panel}")


def coil(channel: Channel) -> Fact:
    return Fact(str(channel))


def command(subject: str, verb: str) -> Fact:
    """Holds for the one step in which the command is given."""
    return Fact(f"command/{subject}/{verb}")


def machine_name(table: Table, *place: str) -> str:
    """Such as `passage/mill-lane/1`. Scenarios and stores use these names, so they never change."""
    return "/".join((table.name, *place))


def output(machine: str, fact: Fact) -> Fact:
    return Fact(f"{machine}:{fact.name}")


def saved(machine: str) -> Fact:
    """The disk holds the machine's latch as it now stands."""
    return Fact(f"saved/{machine}")


def was(guard: Guard) -> Guard:
    """The guard over the facts as the last step left them. Before the first, all were false."""
    return guard.substitute(lambda fact: Fact(fact.name + _BEFORE))


def rose(guard: Guard) -> Guard:
    return guard & ~was(guard)


def remembered(name: str) -> str | None:
    """For a fact made by `was`, the fact that it remembers."""
    return name.removesuffix(_BEFORE) if name.endswith(_BEFORE) else None


@dataclass(frozen=True)
class Reading:
    """An input of the site, whether one contact or a pair."""

    one: Guard
    zero: Guard
    """Also holds while a pair changes over, since 0 is the restrictive reading."""
    settled_zero: Guard
    """For the few places where 0 permits something."""

    @property
    def known(self) -> Guard:
        return self.one | self.zero


def read_by(guards: Iterable[Guard]) -> set[str]:
    """The facts that these depend on, in this step or the last."""
    return {remembered(fact.name) or fact.name for guard in guards for fact in guard.facts()}
