"""Where a number is shown and routed from, and what must always hold of that."""

from collections.abc import Iterator

from safety.gate.notation import Invariant
from safety.gate.standalone import Standalone, free_machine, given
from safety.gate.standalone.describer._answers import HEAD_IS_A_GUESS, Answers
from statemachines.machines.plans import number_berth as berth


def _rules() -> Iterator[Invariant]:
    answers = Answers(berth.TABLE, berth.done)
    head, rear, routing = map(given, (berth.head_shows, berth.rear_shows, berth.for_routing))
    signal, short = given(berth.signal_between), given(berth.too_short)
    beyond_doubt = (
        ~given(berth.one_ahead)
        | short & given(berth.signalled)
        | ~signal & (short | given(berth.routed))
    )
    may_be_passing = ~routing & ~(rear & given(berth.stood))
    free = ~given(berth.taken)
    ahead = free & head & (beyond_doubt | may_be_passing)
    yield answers.only_for(HEAD_IS_A_GUESS, berth.to_head, answers.asked(ahead))
    unseen = free & given(berth.shown_ahead) & ~(head | rear | routing)
    yield answers.only_for(HEAD_IS_A_GUESS, berth.unmoved, answers.asked(unseen))


STANDALONE = Standalone.of([free_machine(berth.TABLE)], _rules())
