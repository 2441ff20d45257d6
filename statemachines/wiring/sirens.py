"""Wires the trackside sirens."""

from statemachines.machines import siren
from statemachines.signals import FIRST_STEP, machine_name
from statemachines.wiring.loom import Loom, links_up

LEASE, SOUND = "lease", "sound"


def wire_sirens(loom: Loom) -> None:
    for name, spec in loom.site.workers.sirens.items():
        subject = machine_name(siren.TABLE, name)
        inputs = {
            siren.leased: loom.command(subject, LEASE) & ~FIRST_STEP,
            siren.sound: loom.command(subject, SOUND),
            siren.linked: links_up([spec.quiet]),
        }
        loom.drive(spec.quiet, loom.add(siren.TABLE, (name,), inputs)[siren.quiet])
