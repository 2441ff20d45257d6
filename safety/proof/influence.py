"""Shows that vehicle reports reach nothing but the escalation, by following every wire from them.

A fact that no such wire reaches takes the same value in every step, whatever is reported.
"""

from collections.abc import Iterator

from safety.gate.notation import Rule
from safety.proof.results import Kind, Result, Verdict
from specs.site import Site
from statemachines.notation import facts
from statemachines.notation.network import Network
from statemachines.wiring.leases import END, TAKE, speeding_lease

REPORTS_ONLY_ADD = Rule(
    "vehicle-reports-only-add",
    "No vehicle report has any effect on a coil or an alarm, but for the crossing's escalation.",
)


def reports_only_add(site: Site, network: Network) -> Iterator[Result]:
    for name, crossing in site.crossings.items():
        if crossing.road:
            reached = _downstream(
                network, {facts.command(speeding_lease(name), verb).name for verb in (TAKE, END)}
            )
            stray = sorted(reached - {facts.coil(coil).name for coil in crossing.road.coils})
            verdict = Verdict.VIOLATED if stray else Verdict.PROVED
            detail = f"they reach {', '.join(stray)}" if stray else ""
            yield Result(REPORTS_ONLY_ADD, name, Kind.INVARIANT, verdict, detail=detail)


def _downstream(network: Network, reached: set[str]) -> set[str]:
    """The coils and alarms."""
    waiting = [(machine, facts.read_by(machine.inputs.values())) for machine in network.machines]
    while found := [machine for machine, reads in waiting if reads & reached]:
        waiting = [(machine, reads) for machine, reads in waiting if not reads & reached]
        reached |= {machine[fact].name for machine in found for fact in machine.table.outputs}
    return {name for name, guard in network.derived.items() if facts.read_by([guard]) & reached}
