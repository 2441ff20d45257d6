"""The asking for a party's next fix, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import Invariant, Rule
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.warnings import worker_fix as fix
from statemachines.notation.facts import output, was

NAME = fix.TABLE.name
WANTED, LATE = (output(NAME, fact) for fact in fix.TABLE.outputs)

FIX_IS_AWAITED = Rule(
    "due-fix-is-awaited",
    "A fix that is due is asked for, and one that is late is an alarm, until a fresh fix comes.",
)


def _rules() -> Iterator[Invariant]:
    due, arrived = map(given, fix.TABLE.inputs)
    asked = (due | was(WANTED)).implies(WANTED) & was(LATE).implies(LATE)
    yield FIX_IS_AWAITED.at(NAME, arrived | asked)


STANDALONE = Standalone.of([free_machine(fix.TABLE, silence=8)], _rules())
