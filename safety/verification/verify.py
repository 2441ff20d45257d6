"""All that `fumikiri verify` establishes of one site."""

import dataclasses
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

from safety.accidents.failures import Failure, failures_of
from safety.accidents.finding.stories import Story
from safety.accidents.judgement import Judgement, Progress, judged
from safety.accidents.proof import Proof
from safety.accidents.railway import Railway
from safety.gate.invariants import invariants_for
from safety.gate.notation import Invariants
from safety.gate.standalone import standalones
from safety.liveness import liveness
from safety.proof.circuit.aiger import aiger
from safety.proof.circuit.encoding import Model
from safety.proof.influence import reports_only_add
from safety.proof.prover import prove
from safety.proof.results import Result, Verdict
from safety.proof.solver.recall import Recall
from safety.proof.solver.sat import OutOfTime
from safety.proof.trials import Trials
from safety.reuse.kept import NOTHING_KEPT, Kept
from safety.testing.generation.scripted.station_runs import energised
from safety.verification import counterexample
from safety.verification.gate_trial import gate_trips
from safety.verification.second_process import meanwhile
from safety.verification.timers import timers_as_written
from safety.verification.two_boxes import boxes_together
from specs.scenario_file import Scenario
from specs.site import Site
from statemachines.notation.network import Network
from statemachines.notation.table import Table
from statemachines.wiring import network_for
from statemachines.wiring.wire_names import Names

_ROUTES_FOR_SEVERAL_CORES = 20
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Counterexample:
    result: Result
    lines: list[counterexample.Line]
    scenario: Scenario | None
    """None for a machine outside the site's control network, which no scenario can reach."""


@dataclass(frozen=True)
class Verification:
    site: Site
    results: list[Result]
    stories: list[Story]
    counterexamples: list[Counterexample]
    """Shortest first, as the stories are."""
    failures: list[Failure] | None
    """None unless they were asked for, and there is no accident without one."""
    tables: list[Table]
    seconds: float
    pieces: Counter[bool]
    """Of the pieces of the proofs that were made in this run: by whether each was reused."""

    @property
    def proved(self) -> bool:
        return all(result.proved for result in self.results)

    @property
    def summary(self) -> str:
        if self.proved:
            return f"all {len(self.results)} properties proved"
        counts = Counter(result.verdict for result in self.results)
        return "not proved: " + ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict)

    @property
    def reuse(self) -> str:
        """In words, all that was taken from earlier runs. Empty if nothing was."""
        whole, said = sum(result.reused for result in self.results), []
        if whole:
            said.append(f"the proofs of {whole} of the {len(self.results)} properties")
        if self.pieces[True]:
            rest = "the other proofs" if whole else "the proofs"
            said.append(f"{self.pieces[True]} of the {self.pieces.total()} pieces of {rest}")
        return ", and ".join(said)

    @cached_property
    def by_rule(self) -> list[list[Result]]:
        groups: dict[str, list[Result]] = {}
        for result in self.results:
            groups.setdefault(result.rule.id, []).append(result)
        return sorted(groups.values(), key=lambda group: group[0].kind)


def verify(
    site: Site, limit_s: float, progress: Progress, faults: bool = False, kept: Kept = NOTHING_KEPT
) -> Verification:
    """With `faults`, a site that is proved is tried again with each single failure."""
    started = time.monotonic()
    deadline, network, pieces = started + limit_s, network_for(site), Counter[bool]()

    def begin(work: Callable[[Progress, Recall], Answer], apart: bool) -> Callable[[], Answer]:
        """Does it now, or starts it in a process of its own. Gives what waits for its answer."""

        def counted(progress: Progress) -> tuple[Answer, Counter[bool]]:
            return work(progress, recall := Recall(kept)), recall.pieces

        if apart:
            return partial(noted, processes.enter_context(meanwhile(counted)))
        done = counted(progress)
        return partial(noted, lambda _: done)

    def noted(waiting: Callable[[Progress], tuple[Answer, Counter[bool]]]) -> Answer:
        answer, its_pieces = waiting(progress)
        pieces.update(its_pieces)
        return answer

    def with_trains(progress: Progress, recall: Recall) -> Judgement:
        return judged(site, network, deadline, progress, recall) if site.layout else Judgement()

    # An accident matters most, so the trains never wait behind an invariant that is hard to settle.
    large = len(site.routes) >= _ROUTES_FOR_SEVERAL_CORES
    with ExitStack() as processes:
        of_trains = begin(with_trains, apart=large and site.layout is not None)
        rules = invariants_for(site)
        of_trials = begin(partial(_tried, site, network, rules, deadline), apart=large)
        of_machines = begin(partial(_of_the_machines, site, network, rules, deadline), apart=False)
        trains, (results, counterexamples, tables) = of_trains(), of_machines()
        results = [*trains.results, *results, *of_trials()]
    failures = None
    if faults and all(result.proved for result in trains.results):
        failures = begin(partial(failures_of, site, network, deadline), apart=False)()
    seconds = time.monotonic() - started
    stories = trains.stories
    return Verification(site, results, stories, counterexamples, failures, tables, seconds, pieces)


def site_as_aiger(site: Site, limit_s: float = math.inf) -> bytes:
    """The machines with free inputs and, with a layout, again beside them with the trains.

    The lemmas that hold are claimed too. That helps another checker, which must still prove them.
    """
    model = Model(network := network_for(site), invariants_for(site))
    if site.layout is None:
        return aiger(model)
    railway = Railway(site, network, circuit=(circuit := model.circuit))
    claims = [circuit.any_of(clause) for clause in circuit.one_state_each()]
    with suppress(OutOfTime):
        proof = Proof(railway, time.monotonic() + limit_s)
        proof.finish()
        claims += proof.lemmas
    return aiger(model, [*railway.trains.accidents.values(), *(claim ^ 1 for claim in claims)])


def _of_the_machines(
    site: Site,
    own: Network,
    own_rules: Invariants,
    deadline: float,
    progress: Progress,
    recall: Recall,
) -> tuple[list[Result], list[Counterexample], list[Table]]:
    names = Names(site)
    systems: list[tuple[Network, Invariants, Names | None]]
    systems = [(own, own_rules, names)]
    systems += [(one.network, one.rules, None) for one in standalones().values()]
    results: list[Result] = []
    counterexamples: list[Counterexample] = []
    for network, rules, wires in systems:
        found = prove(
            network,
            rules,
            deadline - time.monotonic(),
            lambda done, total: progress(f"Proving the invariants, part {done + 1}/{total}"),
            partial(energised, network, site) if wires and site.stations else tuple,
            recall,
        )
        results += _with_wire_names(found, network, names)
        counterexamples += _counterexamples(found, wires)
    results += reports_only_add(site, own)
    results += boxes_together(site, own)
    counterexamples.sort(key=lambda example: len(example.lines))
    tables = {machine.table: None for network, *_ in systems for machine in network.machines}
    return results, counterexamples, list(tables)


def _tried(
    site: Site,
    network: Network,
    rules: Invariants,
    deadline: float,
    progress: Progress,
    recall: Recall,
) -> list[Result]:
    """All that is shown on the real machines and timers, and not on the circuit."""
    results = [*timers_as_written(site, network, deadline)]
    results += gate_trips(network, rules, deadline)
    for result in liveness(site, network, deadline, Trials(network, recall)):
        progress(f"Trying ordinary working: {result.subject}")
        results.append(result)
    return results


def _counterexamples(results: list[Result], names: Names | None) -> Iterator[Counterexample]:
    for result in results:
        if result.trace:
            saved = counterexample.scenario(result.trace, result.name, names) if names else None
            yield Counterexample(result, counterexample.lines(result.trace, names), saved)


def _with_wire_names(results: list[Result], network: Network, names: Names) -> Iterator[Result]:
    coils = {str(channel): names.of(channel) for channel in network.coils}
    for result in results:
        yield dataclasses.replace(result, subject=coils.get(result.subject, result.subject))
