"""The facts behind a site's inputs. The wiring and the invariants both start from these."""

from specs.site.channels import Channel, ContactPair
from specs.site.crossing import Crossing
from statemachines.machines.inputs import contact_pair
from statemachines.notation import facts
from statemachines.notation.facts import Reading, was
from statemachines.notation.guards import ALWAYS, NEVER, Guard, any_of

# An optional contact that is not fitted: every such contact is healthy at 1.
_NOT_FITTED = Reading(one=ALWAYS, zero=NEVER, settled_zero=NEVER)


def pair_name(pair: ContactPair) -> str:
    return facts.machine_name(contact_pair.TABLE, f"{pair.normally_open}+{pair.normally_closed}")


def read(source: Channel | ContactPair | None) -> Reading:
    if source is None:
        return _NOT_FITTED
    if isinstance(source, Channel):
        zero = facts.reads(source, False)
        return Reading(facts.reads(source, True), zero, zero)
    outputs = contact_pair.one, contact_pair.zero, contact_pair.settled_zero
    return Reading(*(facts.output(pair_name(source), fact) for fact in outputs))


def reset_given(name: str, crossing: Crossing) -> Guard:
    """By command, or by a contact going from 0 to 1. Unknown and then 1 is not a reset."""
    presses = (pressed(source) for source in crossing.resets)
    return facts.command(name, "reset") | any_of(presses)


def pressed(source: Channel | ContactPair) -> Guard:
    reading = read(source)
    if isinstance(source, Channel):
        return reading.one & was(reading.zero)
    return reading.one & was(facts.output(pair_name(source), contact_pair.from_zero))
