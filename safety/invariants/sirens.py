"""Invariants of the trackside sirens."""

from collections.abc import Iterator

from safety.invariants import field
from safety.notation import Invariant, Rule
from specs.site import Site
from statemachines.signals import coil, command, was

QUIET_ONLY_ON_LEASE = Rule(
    "siren-quiet-on-lease", "A siren is quiet only from the taking of a lease until its end."
)


def of_sirens(site: Site) -> Iterator[Invariant]:
    for name, spec in site.workers.sirens.items():
        subject, quiet = f"siren/{name}", coil(spec.quiet)
        yield from field.of_coils(subject, spec)
        leased = (was(quiet) | command(subject, "lease")) & ~command(subject, "sound")
        yield QUIET_ONLY_ON_LEASE.at(subject, quiet.implies(leased))
