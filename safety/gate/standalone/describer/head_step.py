"""The step of a described train's head, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import Invariant
from safety.gate.standalone import Standalone, free_machine, given
from safety.gate.standalone.describer._answers import HEAD_IS_A_GUESS, Answers
from statemachines.machines.plans import head_step as step


def _rules() -> Iterator[Invariant]:
    answers = Answers(step.TABLE, step.done)
    could_be = ~given(step.head_clear) & ~given(step.too_soon) & ~given(step.claimed)
    allowed = answers.asked(could_be & given(step.signal_between).implies(given(step.signalled)))
    runs_on = given(step.onward) & (given(step.heading_known) | given(step.later))
    yield answers.only_for(HEAD_IS_A_GUESS, step.presumed, allowed & (given(step.routed) | runs_on))
    yield answers.only_for(HEAD_IS_A_GUESS, step.preferred, allowed & given(step.routed))


STANDALONE = Standalone.of([free_machine(step.TABLE)], _rules())
