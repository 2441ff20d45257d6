"""The reliance of workers' warnings on one signal, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.warnings import worker_signal as signal
from statemachines.notation.facts import output, was

NAME = signal.TABLE.name
HOLDS = output(NAME, signal.holds)

ONLY_RED_HOLDS = Rule(
    "only-red-holds",
    "An alarm counts on a signal only while it is known to show stop, has not just gone back, and "
    "nothing lets a train past it.",
)


def _rules() -> Iterator[Invariant | History]:
    at_stop = given(signal.red) & ~given(signal.passable)
    yield History(stopped := history_fact("stopped", NAME), at_stop, restricts=False)
    yield ONLY_RED_HOLDS.at(NAME, HOLDS.implies(at_stop & was(stopped)))


STANDALONE = Standalone.of([free_machine(signal.TABLE, approach_release=120)], _rules())
