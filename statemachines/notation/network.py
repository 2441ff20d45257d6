"""A site's machines, wired together, in the order in which they step.

A machine sees the new outputs of those before it and the last step's outputs of those after it.
Coils and alarms are worked out once all have stepped.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from specs.site.channels import Channel
from statemachines.notation import facts
from statemachines.notation.guards import Fact, Guard
from statemachines.notation.table import Table, TableError


@dataclass(frozen=True)
class Machine:
    """One use of a table."""

    name: str
    table: Table
    inputs: Mapping[Fact, Guard]
    """Each of the table's inputs, in terms of the network's facts."""
    timers_s: Mapping[str, float] = field(default_factory=dict)
    stored_as: str | None = None
    """The key of its latch, where its name would change if a list in the site were reordered."""

    def __post_init__(self) -> None:
        wanted = {fact.name for fact in self.table.inputs} | set(self.table.timers)
        given = {fact.name for fact in self.inputs} | set(self.timers_s)
        if wanted != given:
            raise TableError(f"{self.name} is miswired at {', '.join(sorted(wanted ^ given))}")

    def __getitem__(self, fact: Fact) -> Fact:
        """The fact that carries one of its outputs."""
        return facts.output(self.name, fact)


@dataclass(frozen=True)
class Alarm:
    subject: str
    name: str
    text: str
    when: Guard = field(compare=False)

    @property
    def fact_name(self) -> str:
        return f"alarm/{self.subject}/{self.name}"


@dataclass(frozen=True)
class Command:
    subject: str
    verb: str

    @property
    def fact(self) -> Fact:
        return facts.command(self.subject, self.verb)


@dataclass(frozen=True, kw_only=True)
class Network:
    machines: Sequence[Machine]
    panels: Sequence[str] = ()
    contacts: Sequence[Channel] = ()
    commands: Sequence[Command] = ()
    coils: Mapping[Channel, Guard] = field(default_factory=dict)
    alarms: Sequence[Alarm] = ()

    def __post_init__(self) -> None:
        if len(self.machine) != len(self.machines):
            raise TableError("two machines have the same name")
        known = {*self.input_facts, *self.output_facts}
        for name in self.read_facts:
            if (facts.remembered(name) or name) not in known:
                raise TableError(f"nothing drives the fact {name}")

    @cached_property
    def machine(self) -> dict[str, Machine]:
        return {machine.name: machine for machine in self.machines}

    @cached_property
    def input_facts(self) -> tuple[str, ...]:
        """All that a step takes from outside."""
        return tuple(fact.name for fact in self._inputs())

    @cached_property
    def driver(self) -> dict[str, str]:
        """The name of the machine that drives each output fact."""
        return {m[fact].name: m.name for m in self.machines for fact in m.table.outputs}

    @cached_property
    def output_facts(self) -> tuple[str, ...]:
        return tuple(self.driver)

    @cached_property
    def derived(self) -> dict[str, Guard]:
        """The coils and alarms, by fact."""
        coils = {facts.coil(channel).name: guard for channel, guard in self.coils.items()}
        return coils | {alarm.fact_name: alarm.when for alarm in self.alarms}

    @cached_property
    def read_facts(self) -> tuple[str, ...]:
        guards = [guard for machine in self.machines for guard in machine.inputs.values()]
        guards.extend(self.derived.values())
        return tuple(dict.fromkeys(fact.name for guard in guards for fact in guard.facts()))

    def after_damage(self) -> dict[str, str]:
        """The latches to start from when the store cannot be read."""
        return {m.name: state for m in self.machines if (state := m.table.if_store_damaged)}

    def _inputs(self) -> Iterator[Fact]:
        yield facts.FIRST_STEP
        yield from map(facts.link_up, self.panels)
        yield from (facts.reads(c, value) for c in self.contacts for value in (True, False))
        yield from (command.fact for command in self.commands)
        yield from (facts.saved(m.name) for m in self.machines if m.table.latches)
