"""Searches for runs that take one machine's rows, and rules out the rows that none can take."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from safety.gate.notation import Invariants
from safety.proof.solver.induction import Searches
from safety.reuse.kept import Kept
from safety.reuse.plain import digest_of
from safety.testing.events import Event, Run
from safety.testing.generation.cones import upstream
from safety.testing.generation.plan import Plan
from safety.testing.generation.scripted import station_runs
from safety.testing.generation.unreachable import ruled_out, ruled_out_quickly
from safety.testing.model import Bookmark, Model
from safety.testing.retest.findings import Findings
from safety.testing.search import Place, explore, rare_events, single_events
from statemachines.notation import facts
from statemachines.notation.network import Machine, Network
from statemachines.runner.once import once_each
from statemachines.runner.runner import Move

# Search and proof take turns, and each turn gets twice the effort of the last.
_PATIENCE = 2000
_PROOF_S = 2.0
_MOST_EFFORT = 32
# The order of timers is stated for every pair of machines.
_MOST_MACHINES = 150

_wiring_of = once_each(digest_of)


class Ground:
    """What the hunts in one part of a site share."""

    def __init__(
        self, part: Network, plan: Plan, deadline: float, searches: Searches, kept: Kept
    ) -> None:
        self.part, self.plan, self.deadline = part, plan, deadline
        self.searches, self.kept = searches, kept
        self.found: list[tuple[Run, set[Move]]] = []
        """Each with the rows that it takes."""

    def moves_of(self, events: Iterable[Event]) -> set[Move]:
        model, power_on, moves = self._start
        model.return_to(power_on)
        for event in events:
            model.apply(event)
        return self.plan.counted((*moves, *model.moves))

    @cached_property
    def _start(self) -> tuple[Model, Bookmark, list[Move]]:
        model = _at_power_on(self.part, self.plan)
        return model, model.bookmark(), model.moves


class Hunt:
    """For the rows of one machine. Cheap means are tried first."""

    def __init__(self, ground: Ground, machine: Machine) -> None:
        self._ground, self._plan = ground, ground.plan
        self._part, self._deadline = ground.part, ground.deadline
        self._machine, self._name = machine, machine.name
        self._beyond_proof: set[Move] = set()
        self._wanted = [Move(machine.name, row) for row in machine.table.rows]
        self._ways_into: dict[str, list[tuple[Event, ...]]] = defaultdict(list)
        self._findings: dict[str, Findings] = {}
        self._strike_out(())

    def run(self) -> None:
        part, name = self._part, self._name
        deep = self._machine.table in station_runs.TABLES
        if deep and self._wanted and time.monotonic() < self._deadline:
            self._rule_out_quickly(self._nearest(), self._wanted)
        if not self._wanted or (deep and time.monotonic() > self._deadline):
            self._plan.undecided.update(self._wanted)
            return

        # A crossing's rows are found with no route set, and ruled out whatever routes do.
        def hidden(machine: Machine) -> bool:
            return not deep and machine.table in station_runs.TABLES

        self._cone, self._open_cone = (upstream(part, name, hidden, free) for free in (False, True))
        self._recall()
        places, effort = self._places(()), 1
        self._collect(places, _PATIENCE // 4)
        self._rule_out_quickly(self._open_cone, self._wanted)
        while self._wanted and time.monotonic() < self._deadline and effort <= _MOST_EFFORT:
            self._collect(places, _PATIENCE * effort)
            for move in self._next_in_line():
                if move not in self._beyond_proof:
                    self._rule_out(self._open_cone, move, effort)
            for move in self._next_in_line():
                for way in self._ways_into[move.row.source][:effort]:
                    if move in self._wanted:
                        self._collect(self._places(way), _PATIENCE * effort // 4)
            effort *= 2
            if effort == 2 and self._wanted and not deep:
                self._ask_the_whole_station()
        self._plan.undecided.update(self._wanted)

    def _recall(self) -> None:
        """Begins with what was found before, where these same machines were wired the same way."""
        for way in self._found_in(self._cone).ways:
            self._try(way)
        self._strike_out(self._found_in(self._open_cone).ruled_out)
        if self._wanted and len(self._whole.machines) <= _MOST_MACHINES:
            self._strike_out(self._found_in(self._whole).ruled_out)

    def _found_in(self, network: Network) -> Findings:
        if (wiring := _wiring_of(network)) not in self._findings:
            self._findings[wiring] = Findings(self._ground.kept, self._machine, wiring)
        return self._findings[wiring]

    @cached_property
    def _whole(self) -> Network:
        return upstream(self._part, self._name, hidden=lambda _: False)

    def _ask_the_whole_station(self) -> None:
        """About the rows that it could take if a station's machines might do anything."""
        whole, doubtful = self._whole, [one for one in self._wanted if one in self._beyond_proof]
        if doubtful and len(self._cone.machines) < len(whole.machines) <= _MOST_MACHINES:
            self._rule_out_quickly(whole, doubtful)
            for move in (move for move in doubtful if move in self._wanted):
                self._rule_out(whole, move, _MOST_EFFORT)

    def _nearest(self) -> Network:
        """The machine, and the plain ones that its wanted rows read."""
        asked = {fact for move in self._wanted for fact in move.row.when.facts()}
        read = facts.read_by(guard for fact, guard in self._machine.inputs.items() if fact in asked)
        near = {self._part.driver.get(source) for source in read}

        def hidden(machine: Machine) -> bool:
            return machine.name not in near or machine.table in station_runs.TABLES

        return upstream(self._part, self._name, hidden, free=True)

    def _next_in_line(self) -> list[Move]:
        """Rows from states that have been reached. The others stand or fall with these."""
        return [move for move in self._wanted if move.row.source in self._entered(())]

    def _entered(self, hoped_for: Iterable[Move]) -> set[str]:
        table = self._machine.table
        rows = [row for row in table.rows if Move(self._name, row) in self._plan.taken]
        rows += [move.row for move in hoped_for]
        states = {table.initial, table.if_store_damaged or table.initial}
        for _ in table.states:
            states |= {row.target for row in rows if row.source in states}
            states |= {table.state[state].restart_as or state for state in states}
        return states

    def _rule_out_quickly(self, network: Network, moves: list[Move]) -> None:
        findings = self._found_in(network)
        self._strike_out(findings.ruled_out)
        if open_ := [move for move in moves if move in self._wanted]:
            findings.add_ruled_out(ruled_out_quickly(network, open_))
            self._strike_out(findings.ruled_out)

    def _rule_out(self, network: Network, move: Move, effort: int) -> None:
        deadline = min(self._deadline, time.monotonic() + _PROOF_S * effort)
        if unreachable := ruled_out(network, move, deadline, self._ground.searches):
            self._found_in(network).add_ruled_out([move])
            self._strike_out([move])
        elif unreachable is False:
            self._beyond_proof.add(move)

    def _places(self, way: tuple[Event, ...]) -> Iterator[tuple[tuple[Event, ...], Place]]:
        model = _at_power_on(self._cone, self._plan)
        for event in way:
            model.apply(event)
        for place in explore(
            model, single_events, rare_events, focus=self._cone.machine[self._name]
        ):
            ways = self._ways_into[model.interlocking.runner.state(self._name)]
            if len(ways) < _MOST_EFFORT and any(move.machine == self._name for move in place.moves):
                ways.append(way + place.events)
            yield way, place

    def _collect(self, places: Iterator[tuple[tuple[Event, ...], Place]], patience: int) -> None:
        """Gives up after `patience` places in a row that take no wanted row."""
        left = patience
        while self._wanted and left and (found := next(places, None)):
            if self._machine.table in station_runs.TABLES and time.monotonic() > self._deadline:
                return
            (way, place), left = found, left - 1
            if any(move.machine == self._name and move in self._wanted for move in place.moves):
                if self._try(way + place.events):
                    self._found_in(self._cone).add_way(way + place.events)
                left = patience

    def _try(self, events: tuple[Event, ...]) -> bool:
        """Plays them on the whole part. If they take a wanted row there, they become a run."""
        moves = self._ground.moves_of(events)
        if new := [move.row for move in self._wanted if move in moves]:
            name = f"{self._name}: {new[-1].source} to {new[-1].target}, {new[-1].why}"
            self._ground.found.append((Run(name, self._plan.rest, events), moves))
            self._plan.taken |= moves
            self._strike_out(())
        return bool(new)

    def _strike_out(self, unreachable: Iterable[Move]) -> None:
        """With them go the rows of any state to which nothing else leads."""
        plan = self._plan
        plan.unreachable.update(unreachable)
        hoped_for = [m for m in self._wanted if m not in plan.taken and m not in plan.unreachable]
        states = self._entered(hoped_for)
        self._wanted = [move for move in hoped_for if move.row.source in states]
        plan.unreachable.update(move for move in hoped_for if move.row.source not in states)


def _at_power_on(network: Network, plan: Plan) -> Model:
    return Model(network, Invariants(), {wire: plan.rest[wire] for wire in network.contacts})
