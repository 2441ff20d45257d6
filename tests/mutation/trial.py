"""Tries one mutant against the proof and the scenarios, cheapest first."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, partial

from safety.gate.invariants import invariants_for
from safety.proof.circuit.encoding import Model
from safety.proof.prover import prove
from safety.proof.random_runs import RandomRuns
from safety.testing.scenarios import play
from safety.verification import counterexample
from statemachines.notation.facts import read_by
from statemachines.notation.table import TableError
from statemachines.wiring import network_for
from statemachines.wiring.wire_names import Names
from tests.mutation import twins
from tests.mutation.footprints import footprint, strays
from tests.mutation.mutants import with_table


class Fate(StrEnum):
    REFUSED = "refused"
    PROOF = "proof"
    SCENARIO = "scenario"
    EQUIVALENT = "equivalent"
    SURVIVED = "survived"


@dataclass(frozen=True)
class Outcome:
    mutant: str
    fate: Fate
    why: str = ""
    rules: frozenset = frozenset()
    """The ids of the properties that it is known to violate."""


class Bench:
    """One site, with its scenarios; or with no site, a machine that runs `alone`."""

    def __init__(self, site, scenarios, alone=None):
        self.site, self.scenarios = site, scenarios
        self.network = alone.network if alone else network_for(site)
        self.rules = alone.rules if alone else invariants_for(site)
        self.tables = {machine.table for machine in self.network.machines}
        self.model = Model(self.network, self.rules)
        self.rule_ids = [goal.invariant.rule.id for goal in self.model.goals]
        self.raised = RandomRuns(self.model, math.inf).raised
        self._footprints = [
            footprint(partial(play, one, site, self.network, self.rules)) for one in scenarios
        ]

    def tables_read_by(self, rule):
        """Those whose outputs it reads, directly or through a coil."""
        network = self.network
        read = read_by(one.holds for one in self.rules.invariants if one.rule.id == rule)
        read |= read_by(network.derived[name] for name in read & network.derived.keys())
        return {
            network.machine[network.driver[name]].table for name in read & network.driver.keys()
        }

    def violated(self, network):
        model = Model(network, self.rules)
        found = self.raised(model.circuit, [goal.broken for goal in model.goals])
        return frozenset(goal.invariant.rule.id for goal in model.goals if goal.broken in found)

    def failure(self, mutant, table, network):
        """`network` makes the mutated network, which most sites never need."""
        for scenario, met in zip(self.scenarios, self._footprints, strict=True):
            concerned = strays(met, mutant.original, table, mutant.state)
            if concerned and (failure := play(scenario, self.site, network(), self.rules)):
                return failure
        return None


def tried(mutant, benches):
    try:
        table = mutant.table()
    except TableError as error:
        return Outcome(mutant.name, Fate.REFUSED, str(error))
    sites = [
        (bench, cache(partial(with_table, bench.network, mutant.original, table)))
        for bench in benches
        if mutant.original in bench.tables
    ]
    (smallest, its_network), *others = sites
    if rules := smallest.violated(its_network()):
        return Outcome(mutant.name, Fate.PROOF, rules=rules)
    for bench, network in sites:
        if failure := bench.failure(mutant, table, network):
            tripped = re.findall(r"([\w-]+)/\S+ is violated", failure.message)
            return Outcome(mutant.name, Fate.SCENARIO, str(failure), frozenset(tripped))
    for bench, network in others:
        if rules := bench.violated(network()):
            return Outcome(mutant.name, Fate.PROOF, rules=rules)
    cases = [(bench, network()) for bench, network in sites]
    for in_step, why in ((True, twins.SAME_STATES), (False, twins.SAME_EFFECT)):
        pairs = [(bench, twins.Twins(bench.network, network, in_step)) for bench, network in cases]
        alike = not any(bench.raised(pair.circuit, [pair.differ]) for bench, pair in pairs)
        if alike and all(pair.equivalent(math.inf) for _, pair in pairs):
            return Outcome(mutant.name, Fate.EQUIVALENT, why)
    for bench, network in cases:
        if broken := {r.rule.id for r in prove(network, bench.rules) if not r.proved}:
            return Outcome(mutant.name, Fate.PROOF, rules=frozenset(broken))
    return Outcome(mutant.name, Fate.SURVIVED, _difference(pairs))


def _difference(pairs):
    """What a new scenario would have to do to see it."""
    bench, pair = next((bench, pair) for bench, pair in pairs if not pair.equivalent(math.inf))
    if bench.site is None:
        return "    No invariant of its own tells it apart."
    steps = counterexample.lines(pair.difference(math.inf), Names(bench.site))
    said = [f"    {n}. {'; '.join(step.events)}" for n, step in enumerate(steps, 1)]
    return "\n".join([f"    On '{bench.site.name}' it differs after:", *said])
