"""What `verify` and the scenarios make of a slip in the wiring, on the sites that it changes."""

import math
from functools import cache, cached_property, partial

from safety.gate.invariants import invariants_for
from safety.gate.readings.lock_names import lock_names
from safety.liveness import liveness
from safety.proof.circuit.encoding import Model
from safety.proof.influence import reports_only_add
from safety.proof.random_runs import RandomRuns
from safety.testing.scenarios import play
from safety.verification.timers import timers_as_written
from statemachines.wiring import network_for
from tests import scenarios
from tests.mutation.code.forks import Check
from tests.mutation.code.shadows import Shadowed
from tests.support.sites.uncommon import BOTH_WAYS, FORKED, FRAME, LONG


class Bench:
    def __init__(self, site, its_scenarios=()):
        self.site, self._scenarios = site, its_scenarios
        self.original, self._rules = network_for(site), invariants_for(site)
        self._lock_names = lock_names(site)
        model = Model(self.original, self._rules)
        self._inputs, self._runs = model.inputs, RandomRuns(model, math.inf)

    @cached_property
    def network(self):
        """Only a fork may ask, once its slip is planted."""
        return network_for(self.site)

    @cached_property
    def changed(self):
        alarms = ([alarm.when for alarm in one.alarms] for one in (self.network, self.original))
        return self.network != self.original or next(alarms) != next(alarms)

    @cached_property
    def rules(self):
        renamed = lock_names(self.site) != self._lock_names
        return invariants_for(self.site) if renamed else self._rules

    def checks(self):
        ways = [("verify", self._is_timed), ("verify", self._keeps_invariants)]
        ways.append(("verify", self._is_live))
        ways += (("scenario", partial(self._plays, one)) for one in self._scenarios)
        for number, (kind, passes) in enumerate(ways):
            name = f"check {number} of '{self.site.name}'"
            yield Check(kind, name, lambda passes=passes: not self.changed or passes())

    def seems_the_same(self):
        """Random runs find most differences far sooner than the solver does."""
        self._shadowed = model = Shadowed(self.original, self.network, self._rules)
        return not self._runs.raised(model.circuit, [model.differs])

    def is_the_same(self):
        return self._shadowed.never_differs()

    def _is_timed(self):
        found = (
            timers_as_written(self.site, self.network),
            reports_only_add(self.site, self.network),
        )
        return all(result.proved for results in found for result in results)

    def _keeps_invariants(self):
        model = Model(self.network, self.rules)
        runs = self._runs if model.inputs == self._inputs else RandomRuns(model, math.inf)
        return not runs.raised(model.circuit, [goal.broken for goal in model.goals])

    def _is_live(self):
        return all(result.proved for result in liveness(self.site, self.network, math.inf))

    def _plays(self, scenario):
        return not play(scenario, self.site, self.network, self.rules)


@cache
def benches():
    with_scenarios = (Bench(site, its_scenarios) for site, its_scenarios in scenarios.by_site())
    return [*with_scenarios, *map(Bench, (LONG, FORKED, FRAME, BOTH_WAYS))]


def as_if_changed():
    """So that every check is really run."""
    for bench in benches():
        bench.changed = True


def are_shown_the_same():
    """A slip that changes no bench might change another site, so nothing is shown of it."""
    changed = [bench for bench in benches() if bench.changed]
    alike = changed and all(bench.seems_the_same() for bench in changed)
    return bool(alike) and all(bench.is_the_same() for bench in changed)
