"""A network whose inputs are free named booleans, with its invariants."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from safety.gate.notation import History, Invariant, Invariants
from statemachines.notation import facts
from statemachines.notation.guards import Fact, Guard
from statemachines.notation.network import Command, Machine, Network
from statemachines.notation.table import Table

# To the prover a command is a boolean that is free in every step, which is what is wanted here.
_SUBJECT = "given"


def given(fact: Fact) -> Fact:
    """The fact that carries a free input, for wiring and for invariants."""
    return facts.command(_SUBJECT, fact.name)


def free_machine(
    table: Table, wired: Mapping[Fact, Guard] | None = None, /, **timers_s: float
) -> Machine:
    """A machine named as its table, with every input free but those in `wired`.

    The durations are defaults, which a `Fleet` may replace. No proof depends on them.
    """
    inputs: dict[Fact, Guard] = {fact: given(fact) for fact in table.inputs}
    return Machine(table.name, table, {**inputs, **(wired or {})}, timers_s)


@dataclass(frozen=True, eq=False)
class Standalone:
    network: Network
    rules: Invariants

    @classmethod
    def of(cls, machines: Sequence[Machine], rules: Iterable[Invariant | History]) -> "Standalone":
        """The machines step in this order, and the first gives the whole its name."""
        prefix = facts.command(_SUBJECT, "").name
        read = (f.name for m in machines for guard in m.inputs.values() for f in guard.facts())
        free = dict.fromkeys(facts.remembered(name) or name for name in read)
        commands = [Command(_SUBJECT, n.removeprefix(prefix)) for n in free if n.startswith(prefix)]
        return cls(Network(machines=machines, commands=commands), Invariants.of(rules))

    @property
    def name(self) -> str:
        return self.network.machines[0].name
