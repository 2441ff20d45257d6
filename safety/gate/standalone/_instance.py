"""Runs many instances of one standalone network, each behind the gate. No I/O and no clock."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from safety.gate.gate import Gate
from safety.gate.interlocking import MOST_STEPS_TO_SETTLE
from safety.gate.notation import violations
from safety.gate.standalone._definition import Standalone
from statemachines.notation import facts, guards
from statemachines.notation.guards import Fact
from statemachines.notation.network import Machine
from statemachines.notation.table import TableError
from statemachines.runner.once import once_each
from statemachines.runner.runner import Move
from statemachines.runner.stepper import Stepper

MOST_REMEMBERED_STEPS = 8192


@dataclass(frozen=True)
class Stored:
    """What a restart must be given, by machine. A timer with no deadline here starts afresh."""

    latches: Mapping[str, str] = field(default_factory=dict)
    deadlines_s: Mapping[str, float] = field(default_factory=dict)


class _Moment(NamedTuple):
    """All that an instance is between two steps, but for its deadlines."""

    states: tuple[str, ...]
    high: frozenset[str] = frozenset()
    gate: frozenset[str] | None = None
    """None before the first step."""


class _Stepped(NamedTuple):
    moment: _Moment
    moves: tuple[Move, ...]
    violation: str


_Given = tuple[_Moment, frozenset[str], frozenset[str]]
"""With the inputs that hold, and the machines whose timers have run out."""


@once_each
def _known_steps_of(_standalone: Standalone) -> dict[_Given, _Stepped]:
    """No step reads a timer's length, so these serve every fleet of that network."""
    return {}


class Fleet:
    """What the instances share. Not for two threads at once.

    A step, with the gate's verdict on it, depends only on a few booleans. It is worked out once
    and remembered, so an instance holds little more than a reference and its deadlines.
    """

    def __init__(self, standalone: Standalone, timers_s: Mapping[str, float] | None = None) -> None:
        self.standalone = standalone
        self.machines = {machine.name: machine for machine in standalone.network.machines}
        timers = {timer for machine in self.machines.values() for timer in machine.timers_s}
        if unknown := set(timers_s or {}) - timers:
            raise TableError(f"{standalone.name} has no timer {', '.join(sorted(unknown))}")
        self._timers_s = dict(timers_s or {})
        self._steppers = [Stepper(machine.table) for machine in self.machines.values()]
        self._fact_of = {c.verb: c.fact.name for c in standalone.network.commands}
        self._known_steps = _known_steps_of(standalone)

    def start(self, stored: Stored | None = None) -> "Instance":
        """A new instance, or one restarted. It has no outputs until its first `advance`."""
        return Instance(self, stored or Stored())

    def _names_of(self, inputs: Iterable[Fact]) -> frozenset[str]:
        return frozenset(self._fact_of[fact.name] for fact in inputs)

    def _duration_s(self, name: str, state: str) -> float:
        machine = self.machines[name]
        timer = machine.table.state[state].timer
        return self._timers_s.get(timer, machine.timers_s[timer]) if timer else math.inf

    def _step(self, last: _Moment, inputs: frozenset[str], elapsed: frozenset[str]) -> _Stepped:
        known, given = self._known_steps, (last, inputs, elapsed)
        if (stepped := known.get(given)) is None:
            if len(known) >= MOST_REMEMBERED_STEPS:
                known.clear()
            stepped = known[given] = self._work_out(*given)
        return stepped

    def _work_out(self, last: _Moment, inputs: frozenset[str], elapsed: frozenset[str]) -> _Stepped:
        network = self.standalone.network
        restored: dict[str, bool] = {}
        for machine, state in zip(network.machines, last.states, strict=True):
            restored |= _outputs(machine, state)
        now = {name: name in inputs for name in network.input_facts} | restored
        now[facts.FIRST_STEP.name] = last.gate is None
        before = {n: was in last.high for n in network.read_facts if (was := facts.remembered(n))}
        states, moves = [], []
        for machine, stepper, state in zip(
            network.machines, self._steppers, last.states, strict=True
        ):
            values = now | before
            told = {fact.name: guard.holds(values) for fact, guard in machine.inputs.items()}
            row = stepper.take(state, told | {guards.elapsed.name: machine.name in elapsed})
            states.append(row.target if row else state)
            if row:
                moves.append(Move(machine.name, row))
                now |= _outputs(machine, row.target)
        gate = Gate(self.standalone.rules, restored)
        if last.gate is not None:
            gate.resume(last.gate)
        broken = gate.check(now)
        high = frozenset(name for name, value in now.items() if value)
        return _Stepped(
            _Moment(tuple(states), high, frozenset(gate.snapshot())),
            tuple(moves),
            violations(broken),
        )


class Instance:
    """After a violation or an exception it is tripped: it has no outputs, and never moves again."""

    __slots__ = ("_deadlines_s", "_fleet", "_inputs", "_moment", "trip")

    def __init__(self, fleet: Fleet, stored: Stored) -> None:
        for name, state in stored.latches.items():
            if name not in fleet.machines or state not in fleet.machines[name].table.latches:
                raise TableError(f"{name} cannot be resumed in {state}")
        self._fleet = fleet
        self._moment = _Moment(
            tuple(stored.latches.get(name, m.table.initial) for name, m in fleet.machines.items())
        )
        self._deadlines_s = {n: s for n, s in stored.deadlines_s.items() if n in stored.latches}
        self._inputs: frozenset[str] | None = None
        self.trip: str | None = None

    @property
    def state(self) -> str:
        """That of the first machine."""
        return self._moment.states[0]

    @property
    def states(self) -> dict[str, str]:
        return dict(zip(self._fleet.machines, self._moment.states, strict=True))

    @property
    def next_deadline_s(self) -> float:
        """When `advance` is next due, even if no input changes."""
        return math.inf if self.trip else min(self._deadlines_s.values(), default=math.inf)

    def deadline_s(self, machine: str) -> float:
        return self._deadlines_s.get(machine, math.inf)

    def __getitem__(self, fact: Fact) -> bool:
        """An output, as `machine[fact]` names it, once the gate has passed it."""
        return not self.trip and fact.name in self._moment.high

    def advance(
        self, now_s: float, inputs: Mapping[Fact, bool], once: Iterable[Fact] = ()
    ) -> list[Move]:
        """Steps until nothing more moves. An input left out is false; `once` holds for one step."""
        if self.trip:
            return []
        try:
            levels = self._fleet._names_of(fact for fact, holds in inputs.items() if holds)
            pulses = self._fleet._names_of(once)
            if levels == self._inputs and not pulses and now_s < self.next_deadline_s:
                return []
            return self._settle(now_s, levels, pulses)
        except Exception as error:  # Whatever it was, the outputs can no longer be trusted.
            self.trip = f"the step failed: {type(error).__name__}: {error}"
            return []

    def stored(self) -> Stored:
        latches, deadlines_s = {}, {}
        for name, state in self.states.items():
            if latch := self._fleet.machines[name].table.state[state].restart_as:
                latches[name] = latch
                if latch == state and self.deadline_s(name) < math.inf:
                    deadlines_s[name] = self._deadlines_s[name]
        return Stored(latches, deadlines_s)

    def _settle(self, now_s: float, levels: frozenset[str], pulses: frozenset[str]) -> list[Move]:
        fleet, deadlines_s = self._fleet, self._deadlines_s
        if self._inputs is None:
            for name, state in self.states.items():
                deadlines_s.setdefault(name, now_s + fleet._duration_s(name, state))
        self._inputs = levels
        moves: list[Move] = []
        for _ in range(MOST_STEPS_TO_SETTLE):
            elapsed = frozenset(name for name, due_s in deadlines_s.items() if due_s <= now_s)
            step = fleet._step(self._moment, levels | pulses, elapsed)
            if step.violation:
                self.trip = step.violation
                return moves
            if step.moment == self._moment and not step.moves and not pulses:
                return moves
            self._moment, pulses = step.moment, frozenset()
            moves += step.moves
            for move in step.moves:
                deadlines_s[move.machine] = now_s + fleet._duration_s(move.machine, move.row.target)
        self.trip = f"the machines did not settle in {MOST_STEPS_TO_SETTLE} steps"
        return moves


def _outputs(machine: Machine, state: str) -> dict[str, bool]:
    energised = machine.table.state[state].energises
    return {machine[fact].name: fact in energised for fact in machine.table.outputs}
