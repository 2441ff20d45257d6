"""Finds runs that take every reachable row of every machine of a site."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from safety.generation.events import Event, Run
from safety.generation.model import Model
from safety.generation.rest import resting_inputs
from safety.generation.search import Place, explore, rare_events, single_events
from safety.generation.unreachable import ruled_out, ruled_out_quickly
from safety.notation import Invariants
from safety.proof.induction import Searches
from safety.proof.parts import parts_of
from specs.channels import Channel
from statemachines import signals
from statemachines.network import Machine, Network
from statemachines.runner import Move

# Search and proof take turns, and each turn gets twice the effort of the last.
_PATIENCE = 2000
_PROOF_S = 2.0
_MOST_EFFORT = 32


@dataclass
class Plan:
    rest: dict[Channel, bool] = field(default_factory=dict)
    """The inputs with which every run starts."""
    runs: list[Run] = field(default_factory=list)
    taken: set[Move] = field(default_factory=set)
    unreachable: set[Move] = field(default_factory=set)
    """Proved so."""
    undecided: set[Move] = field(default_factory=set)
    """Neither found nor ruled out. They count as reachable."""

    @property
    def reachable(self) -> set[Move]:
        return self.taken | self.undecided


def plan_for(
    network: Network, limit_s: float = 600, progress: Callable[[str], object] = lambda _: None
) -> Plan:
    """Rows that are still open after `limit_s` are undecided."""
    plan, deadline = Plan(), time.monotonic() + limit_s
    searches: Searches = {}
    parts = [_with_every_panel(p) for p, _ in parts_of(network, Invariants()) if p.machines]
    plan.rest = dict.fromkeys(network.contacts, False)
    for part in parts:
        plan.rest |= resting_inputs(part)
    for part in parts:
        first = len(plan.runs)
        for machine in part.machines:
            progress(machine.name)
            _Hunt(plan, part, machine, deadline).run(searches)
        plan.runs[first:] = _without_spares(plan.runs[first:], part, plan)
    plan.undecided -= plan.taken
    return plan


class _Hunt:
    """For the rows of one machine. Cheap means are tried first."""

    def __init__(self, plan: Plan, part: Network, machine: Machine, deadline: float) -> None:
        self._plan, self._part, self._deadline = plan, part, deadline
        self._machine, self._name = machine, machine.name
        self._beyond_proof: set[Move] = set()
        self._cone = _upstream(part, {machine.name})
        self._wanted = [Move(machine.name, row) for row in machine.table.rows]
        self._ways_into: dict[str, list[tuple[Event, ...]]] = defaultdict(list)
        self._strike_out(())

    def run(self, searches: Searches) -> None:
        places, effort = self._places(()), 1
        self._collect(places, _PATIENCE // 4)
        if self._wanted:
            self._strike_out(ruled_out_quickly(self._cone, self._wanted))
        while self._wanted and time.monotonic() < self._deadline and effort <= _MOST_EFFORT:
            self._collect(places, _PATIENCE * effort)
            for move in self._next_in_line():
                deadline = min(self._deadline, time.monotonic() + _PROOF_S * effort)
                if move not in self._beyond_proof:
                    self._take_verdict(move, ruled_out(self._cone, move, deadline, searches))
            for move in self._next_in_line():
                for way in self._ways_into[move.row.source][:effort]:
                    if move in self._wanted:
                        self._collect(self._places(way), _PATIENCE * effort // 4)
            effort *= 2
        self._plan.undecided.update(self._wanted)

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

    def _take_verdict(self, move: Move, unreachable: bool | None) -> None:
        if unreachable:
            self._strike_out([move])
        elif unreachable is False:
            self._beyond_proof.add(move)

    def _places(self, way: tuple[Event, ...]) -> Iterator[tuple[tuple[Event, ...], Place]]:
        model = _after(way, self._cone, self._plan)
        for place in explore(model, single_events, rare_events, focus=self._machine):
            ways = self._ways_into[model.interlocking.runner.state(self._name)]
            if len(ways) < _MOST_EFFORT and any(move.machine == self._name for move in place.moves):
                ways.append(way + place.events)
            yield way, place

    def _collect(self, places: Iterator[tuple[tuple[Event, ...], Place]], patience: int) -> None:
        """Gives up after `patience` places in a row that take no wanted row."""
        plan, left = self._plan, patience
        while self._wanted and left and (found := next(places, None)):
            (way, place), left = found, left - 1
            if new := [m.row for m in place.moves if m.machine == self._name and m in self._wanted]:
                name = f"{self._name}: {new[-1].source} to {new[-1].target}, {new[-1].why}"
                plan.runs.append(run := Run(name, plan.rest, way + place.events))
                plan.taken.update(_after(run.events, self._part, plan).moves)
                self._strike_out(())
                left = patience

    def _strike_out(self, unreachable: Iterable[Move]) -> None:
        """With them go the rows of any state to which nothing else leads."""
        plan = self._plan
        plan.unreachable.update(unreachable)
        hoped_for = [m for m in self._wanted if m not in plan.taken and m not in plan.unreachable]
        states = self._entered(hoped_for)
        self._wanted = [move for move in hoped_for if move.row.source in states]
        plan.unreachable.update(move for move in hoped_for if move.row.source not in states)


def _after(events: Iterable[Event], network: Network, plan: Plan) -> Model:
    model = Model(
        network, Invariants(), {channel: plan.rest[channel] for channel in network.contacts}
    )
    for event in events:
        model.apply(event)
    return model


def _without_spares(runs: list[Run], network: Network, plan: Plan) -> list[Run]:
    """Later runs go deeper, and often take all that an earlier one does."""
    kept, taken = [], set[Move]()
    for run in reversed(runs):
        if new := set(_after(run.events, network, plan).moves) - taken:
            kept.append(run)
            taken |= new
    return kept[::-1]


def _upstream(network: Network, names: set[str]) -> Network:
    """These machines, with every machine and input that they read, however indirectly."""
    read: set[str] = set()
    waiting = list(names)
    while waiting:
        read |= (its := signals.read_by(network.machine[waiting.pop()].inputs.values()))
        new = {network.driver[signal] for signal in its & network.driver.keys()} - names
        names = names | new
        waiting += new
    contacts = [c for c in network.contacts if read & signals.reading(c, None).keys()]
    cone = Network(
        machines=[machine for machine in network.machines if machine.name in names],
        panels=[panel for panel in network.panels if signals.link_up(panel).name in read],
        contacts=contacts,
        commands=[command for command in network.commands if command.signal.name in read],
    )
    return _with_every_panel(cone)


def _with_every_panel(network: Network) -> Network:
    """Also those whose link no machine reads, since a reading comes with its link."""
    panels = dict.fromkeys([*network.panels, *(contact.panel for contact in network.contacts)])
    return replace(network, panels=sorted(panels))
