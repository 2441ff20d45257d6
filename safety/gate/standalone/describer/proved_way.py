"""The proof that a described train has gone one way, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import Invariant
from safety.gate.standalone import Standalone, free_machine, given
from safety.gate.standalone.describer._answers import STEPS_ON_PROOF, Answers
from statemachines.machines.plans import proved_way as way


def _rules() -> Iterator[Invariant]:
    answers = Answers(way.TABLE, way.done)
    left, off, in_order = map(given, (way.rear_clear, way.end_clear, way.in_order))
    no_flicker = given(way.lasted) | given(way.unwatched)
    all_gone = given(way.all_clear) & (in_order | given(way.went_last) & no_flicker)
    passage = in_order & given(way.its_own) & given(way.passed_one) & ~given(way.permissive)
    passage &= ~given(way.carried)
    lost = given(way.head_lost)
    moved = lost & in_order & given(way.went_last) | ~lost & no_flicker
    stands = given(way.end_stood) | given(way.end_steady) & given(way.passed_two)
    found = ~off & (left & moved | ~left & passage & stands)
    gone = off & (left & all_gone | ~left & passage & given(way.end_lasted))
    yield answers.only_for(STEPS_ON_PROOF, way.proves, answers.asked(found | gone))


STANDALONE = Standalone.of([free_machine(way.TABLE)], _rules())
