"""A step over a box's sections, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import Invariant
from safety.gate.standalone import Standalone, free_machine, given
from safety.gate.standalone.describer._answers import HEAD_IS_A_GUESS, STEPS_ON_PROOF, Answers
from statemachines.machines.plans import box_step as step


def _rules() -> Iterator[Invariant]:
    answers = Answers(step.TABLE, step.done)
    void = given(step.overwritten) | given(step.came_back)
    left = given(step.left_clear) | given(step.outrun)
    proved = given(step.from_nowhere) | given(step.earliest) & left
    yield answers.only_for(STEPS_ON_PROOF, step.timed, answers.asked(proved & ~void))
    yield answers.only_for(HEAD_IS_A_GUESS, step.settled, answers.asked(proved | void))


STANDALONE = Standalone.of([free_machine(step.TABLE)], _rules())
