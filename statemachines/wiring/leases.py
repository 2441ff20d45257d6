"""Wires what the services hold by a lease: sirens, and the escalation of a road warning."""

from collections.abc import Iterable

from specs.site.channels import Channel
from statemachines.machines.inputs import lease
from statemachines.machines.level_crossing import crossing as road
from statemachines.machines.level_crossing import road_watch
from statemachines.notation.facts import FIRST_STEP, machine_name, output
from statemachines.notation.guards import Fact
from statemachines.wiring.loom import Loom, links_up

TAKE, END = lease.take.name, lease.end.name


def siren_lease(name: str) -> str:
    return machine_name(lease.TABLE, "siren", name)


def speeding_lease(crossing: str) -> str:
    return machine_name(lease.TABLE, "speeding", crossing)


def wire_leases(loom: Loom) -> None:
    for name, siren in loom.site.workers.sirens.items():
        loom.drive(siren.quiet, _leased(loom, siren_lease(name), [siren.quiet]))
    for name, crossing in loom.site.crossings.items():
        if spec := crossing.road:
            inputs = {
                road_watch.warning: ~output(machine_name(road.TABLE, name), road.silence),
                road_watch.speeding: _leased(loom, speeding_lease(name), spec.coils),
                road_watch.linked: links_up(spec.coils),
            }
            watch = loom.add(road_watch.TABLE, (name,), inputs, hold=spec.hold_s)
            for coil in spec.coils:
                loom.drive(coil, watch[road_watch.escalates])


def _leased(loom: Loom, subject: str, coils: Iterable[Channel]) -> Fact:
    inputs = {
        lease.take: loom.command(subject, TAKE) & ~FIRST_STEP,
        lease.end: loom.command(subject, END),
        lease.linked: links_up(coils),
    }
    return loom.add(lease.TABLE, subject.split("/")[1:], inputs)[lease.held]
