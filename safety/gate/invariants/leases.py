"""Invariants of the sirens, and of a road warning's escalation."""

from collections.abc import Iterator

from safety.gate.invariants import field
from safety.gate.notation import Invariant, Rule
from specs.site import Site
from statemachines.machines.inputs import lease
from statemachines.notation.facts import coil, command, machine_name, output, rose, was
from statemachines.notation.guards import any_of

QUIET_ONLY_ON_LEASE = Rule(
    "siren-quiet-on-lease", "A siren is quiet only from the taking of a lease until its end."
)
ESCALATES_FOR_CAUSE = Rule(
    "escalates-for-cause",
    "The camera, bell and lights escalate only while the crossing warns, and start only for a "
    "vehicle that is too fast.",
)


def of_leases(site: Site) -> Iterator[Invariant]:
    for name, siren in site.workers.sirens.items():
        subject, quiet = machine_name(lease.TABLE, "siren", name), coil(siren.quiet)
        yield from field.of_coils(f"siren/{name}", siren)
        leased = (was(quiet) | command(subject, lease.take.name)) & ~command(
            subject, lease.end.name
        )
        yield QUIET_ONLY_ON_LEASE.at(name, quiet.implies(leased))
    for name, crossing in site.crossings.items():
        if crossing.road and crossing.road.coils and crossing.warning:
            on, speeding = (
                any_of(map(coil, crossing.road.coils)),
                output(machine_name(lease.TABLE, "speeding", name), lease.held),
            )
            warns = ~coil(crossing.warning.silence)
            yield ESCALATES_FOR_CAUSE.at(name, on.implies(warns) & rose(on).implies(speeding))
