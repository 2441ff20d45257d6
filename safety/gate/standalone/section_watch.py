"""The watch on one section for a failed detector, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.inputs import section_watch as watch
from statemachines.notation.facts import output, was

NAME = watch.TABLE.name
MAY_HOLD, FAILED = (output(NAME, fact) for fact in watch.TABLE.outputs)

TRAIN_IS_NO_FAILURE = Rule(
    "train-is-no-failure",
    "A section is called failed only while it reads occupied, and either no train could have come "
    "or its train has drawn clear of it.",
)
FAILURE_LASTS = Rule(
    "section-failure-lasts",
    "A section that has failed is called so until it reads clear, also while it cannot be read.",
)


def _rules() -> Iterator[Invariant | History]:
    occupied, clear = given(watch.reads_occupied), given(watch.reads_clear)
    yield History(failed := history_fact("failed", NAME), FAILED, starts_as=FAILED, restricts=False)
    unexplained = ~was(MAY_HOLD) & ~given(watch.could_come) | given(watch.left_behind)
    yield TRAIN_IS_NO_FAILURE.at(NAME, (FAILED & ~was(failed)).implies(occupied & unexplained))
    yield FAILURE_LASTS.at(NAME, (was(failed) & ~clear).implies(FAILED))


STANDALONE = Standalone.of(
    [free_machine(watch.TABLE, clear_confirm=6, failure_confirm=2)], _rules()
)
