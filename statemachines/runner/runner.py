"""Steps a network. It reads no clock and does no I/O: time and inputs are arguments."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from statemachines.notation import facts, guards
from statemachines.notation.guards import And, Fact
from statemachines.notation.network import Machine, Network
from statemachines.notation.table import Row
from statemachines.runner.board import Board
from statemachines.runner.stepper import Stepper


@dataclass(frozen=True)
class Move:
    machine: str
    row: Row


@dataclass(frozen=True)
class Step:
    moves: list[Move]
    changed: dict[str, bool]
    """Every fact that changed, with its new value."""


@dataclass(frozen=True)
class RunnerSnapshot:
    states: dict[str, str]
    deadlines_s: dict[str, float]
    high: list[str]


class _Running:
    """A machine in its current state. As a mapping, it gives the table's inputs."""

    def __init__(self, machine: Machine, stepper: Stepper, values: Mapping[str, bool]) -> None:
        self.machine = machine
        self.stepper = stepper
        self.state = machine.table.initial
        self.deadline_s = math.inf
        self.elapsed = False
        names = {fact: machine[fact].name for fact in machine.table.outputs}
        self.outputs_in = {
            key: {name: fact in state.energises for fact, name in names.items()}
            for key, state in machine.table.state.items()
        }
        self._inputs = {fact.name: guard for fact, guard in machine.inputs.items()}
        self._values = values

    def __getitem__(self, name: str) -> bool:
        if name == guards.elapsed.name:
            return self.elapsed
        return self._inputs[name].holds(self._values)


class Runner:
    """`latches` gives the state that each machine resumes in; the rest take their first state."""

    def __init__(self, network: Network, latches: Mapping[str, str] | None = None) -> None:
        self.network = network
        self._board = Board(
            (
                *network.input_facts,
                *network.output_facts,
                *network.read_facts,
                *network.derived,
            )
        )
        steppers = {table: Stepper(table) for table in {m.table for m in network.machines}}
        self._running = [_Running(m, steppers[m.table], self.values) for m in network.machines]
        self._order = {machine.name: order for order, machine in enumerate(network.machines)}
        self._machines_reading: dict[str, set[int]] = defaultdict(set)
        for order, machine in enumerate(network.machines):
            for fact in (f for guard in machine.inputs.values() for f in guard.facts()):
                self._machines_reading[fact.name].add(order)
        self._derived_from: dict[str, list[str]] = defaultdict(list)
        for name, guard in network.derived.items():
            for fact in guard.facts():
                self._derived_from[fact.name].append(name)
        self._pulses = {facts.FIRST_STEP.name, *(c.fact.name for c in network.commands)}
        self._deadlines: list[tuple[float, int]] = []
        self._awake = set(range(len(self._running)))
        self._started = False
        for name, state in (latches or {}).items():
            self._running[self._order[name]].state = state

    @property
    def values(self) -> Mapping[str, bool]:
        return self._board.values

    @property
    def settled(self) -> bool:
        """Another step would change nothing, until an input changes or a timer runs out."""
        return not self._awake and not self._board.upcoming

    @property
    def next_deadline_s(self) -> float:
        """When the next timer runs out; infinity if none is running."""
        deadlines = self._deadlines
        while deadlines and self._running[deadlines[0][1]].deadline_s != deadlines[0][0]:
            heapq.heappop(deadlines)
        return deadlines[0][0] if deadlines else math.inf

    def state(self, machine: str) -> str:
        return self._running[self._order[machine]].state

    def states(self) -> dict[str, str]:
        return {running.machine.name: running.state for running in self._running}

    def times_left_s(self, now_s: float) -> dict[str, float]:
        """By machine, for each timer that is running."""
        timed = ((self._running[order], due_s) for due_s, order in self._deadlines)
        return {r.machine.name: due_s - now_s for r, due_s in timed if r.deadline_s == due_s}

    def latches(self) -> dict[str, str]:
        """What a restart must be given."""
        return {
            running.machine.name: latch
            for running in self._running
            if (latch := running.machine.table.state[running.state].restart_as)
        }

    def resting_outputs(self) -> dict[str, bool]:
        """Every machine output, as the current states give it; also before the first step."""
        return {name: value for r in self._running for name, value in r.outputs_in[r.state].items()}

    def step(
        self, now_s: float, inputs: Mapping[str, bool] | None = None, elapsed: Collection[str] = ()
    ) -> Step:
        """One step. Inputs keep their value until given again; commands last for this step.

        The timers of the machines named in `elapsed` count as run out, in this step only. That is
        how a trace from the prover, which knows no durations, is replayed.
        """
        board = self._board
        board.begin_step()
        first, self._started = not self._started, True
        if first:
            self._start(now_s)
        for name, value in (inputs or {}).items():
            if board.set(name, value) and name in self._pulses:
                board.upcoming[name] = False
        forced = {self._order[name] for name in elapsed}
        due, self._awake = self._awake | forced, set(forced)
        due.update(*(self._machines_reading.get(name, ()) for name in board.changed))
        while self.next_deadline_s <= now_s:
            due.add(heapq.heappop(self._deadlines)[1])
        moves = self._step_machines(due, forced, now_s)
        stale = (d for name in board.changed for d in self._derived_from.get(name, ()))
        for name in dict.fromkeys(self.network.derived if first else stale):
            board.set(name, self.network.derived[name].holds(board.values))
        return Step(moves, board.changed)

    def unmet(self, source: Fact) -> dict[str, list[Fact]]:
        """Why a command would be refused now: what each machine that waits for it still needs."""
        needs: dict[str, list[Fact]] = {}
        for order in sorted(self._machines_reading[source.name]):
            running = self._running[order]
            machine = running.machine
            carriers = {fact for fact, guard in machine.inputs.items() if source in guard.facts()}
            for row in machine.table.rows_from[running.state]:
                terms = row.when.terms if isinstance(row.when, And) else (row.when,)
                if carriers.intersection(terms):
                    plain = (term for term in terms if isinstance(term, Fact))
                    needs[machine.name] = [
                        f for f in plain if f not in carriers and not f.holds(running)
                    ]
        return needs

    def snapshot(self) -> RunnerSnapshot:
        """All that `resume` needs. Only meaningful once `settled`."""
        timed = (r for r in self._running if r.deadline_s < math.inf)
        deadlines_s = {running.machine.name: running.deadline_s for running in timed}
        return RunnerSnapshot(self.states(), deadlines_s, self._board.high())

    def resume(self, snapshot: RunnerSnapshot) -> None:
        """Makes this runner carry on exactly where the snapshot was taken."""
        self._started = True
        self._deadlines.clear()
        for running in self._running:
            running.deadline_s = math.inf
        self._board.resume(snapshot.high)
        for name, state in snapshot.states.items():
            self._running[self._order[name]].state = state
        for name, deadline_s in snapshot.deadlines_s.items():
            self._set_deadline(self._order[name], deadline_s)

    def _start(self, now_s: float) -> None:
        self._board.set(facts.FIRST_STEP.name, True)
        self._board.upcoming[facts.FIRST_STEP.name] = False
        for order, running in enumerate(self._running):
            self._enter(order, running.state, now_s)

    def _step_machines(self, due: set[int], forced: set[int], now_s: float) -> list[Move]:
        moves = []
        queue = sorted(due)
        while queue:
            order = heapq.heappop(queue)
            running = self._running[order]
            running.elapsed = order in forced or running.deadline_s <= now_s
            row = running.stepper.take(running.state, running)
            if row is None:
                continue
            moves.append(Move(running.machine.name, row))
            self._awake.add(order)
            self._note_unsaved(running.machine, row)
            for name in self._enter(order, row.target, now_s):
                for reader in self._machines_reading.get(name, ()):
                    if reader <= order:
                        self._awake.add(reader)
                    elif reader not in due:
                        due.add(reader)
                        heapq.heappush(queue, reader)
        return moves

    def _note_unsaved(self, machine: Machine, row: Row) -> None:
        states = machine.table.state
        if states[row.source].restart_as != states[row.target].restart_as:
            self._board.upcoming[facts.saved(machine.name).name] = False

    def _enter(self, order: int, state: str, now_s: float) -> Iterable[str]:
        """Returns the outputs that changed."""
        running = self._running[order]
        running.state = state
        running.deadline_s = math.inf
        if timer := running.machine.table.state[state].timer:
            self._set_deadline(order, now_s + running.machine.timers_s[timer])
        outputs = running.outputs_in[state]
        return [name for name, value in outputs.items() if self._board.set(name, value)]

    def _set_deadline(self, order: int, deadline_s: float) -> None:
        self._running[order].deadline_s = deadline_s
        heapq.heappush(self._deadlines, (deadline_s, order))
