"""All that `fumikiri verify` establishes of one site."""

import dataclasses
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from safety.gate.invariants import invariants_for
from safety.gate.notation import Invariants
from safety.gate.standalone import standalones
from safety.liveness import liveness
from safety.proof.circuit.aiger import aiger
from safety.proof.circuit.encoding import Model
from safety.proof.influence import reports_only_add
from safety.proof.prover import Progress, prove
from safety.proof.results import Result, Verdict
from safety.testing.generation.station_runs import energised
from safety.verification import counterexample
from specs.scenario_file import Scenario
from specs.site import Site
from statemachines.notation.network import Network
from statemachines.notation.table import Table
from statemachines.wiring import network_for
from statemachines.wiring.wire_names import Names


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
    counterexamples: list[Counterexample]
    """Shortest first."""
    tables: list[Table]
    seconds: float

    @property
    def proved(self) -> bool:
        return all(result.proved for result in self.results)

    @property
    def summary(self) -> str:
        if self.proved:
            return f"all {len(self.results)} properties proved"
        counts = Counter(result.verdict for result in self.results)
        return "not proved: " + ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict)

    @cached_property
    def by_rule(self) -> list[list[Result]]:
        groups: dict[str, list[Result]] = {}
        for result in self.results:
            groups.setdefault(result.rule.id, []).append(result)
        return sorted(groups.values(), key=lambda group: group[0].kind)


def verify(site: Site, limit_s: float, progress: Progress) -> Verification:
    started = time.monotonic()
    names = Names(site)
    systems: list[tuple[Network, Invariants, Names | None]]
    systems = [(network_for(site), invariants_for(site), names)]
    systems += [(one.network, one.rules, None) for one in standalones().values()]
    results: list[Result] = []
    counterexamples: list[Counterexample] = []
    for network, rules, wires in systems:
        seen = energised(network, site) if wires and site.stations else ()
        found = prove(network, rules, limit_s - (time.monotonic() - started), progress, seen)
        results += _with_wire_names(found, network, names)
        counterexamples += _counterexamples(found, wires)
    results += reports_only_add(site, systems[0][0])
    results += liveness(site, systems[0][0], started + limit_s)
    counterexamples.sort(key=lambda example: len(example.lines))
    tables = {machine.table: None for network, *_ in systems for machine in network.machines}
    return Verification(site, results, counterexamples, list(tables), time.monotonic() - started)


def site_as_aiger(site: Site) -> bytes:
    """The site's control network in one piece."""
    return aiger(Model(network_for(site), invariants_for(site)))


def _counterexamples(results: list[Result], names: Names | None) -> Iterator[Counterexample]:
    for result in results:
        if result.trace:
            saved = counterexample.scenario(result.trace, result.name, names) if names else None
            yield Counterexample(result, counterexample.lines(result.trace, names), saved)


def _with_wire_names(results: list[Result], network: Network, names: Names) -> Iterator[Result]:
    coils = {str(channel): names.of(channel) for channel in network.coils}
    for result in results:
        yield dataclasses.replace(result, subject=coils.get(result.subject, result.subject))
