"""The rules that the describer's machines share, and the shape that each takes.

A number that is held back is as wrong as one that goes too soon, so each rule says exactly when an
output is on.
"""

from safety.gate.notation import Invariant, Rule
from safety.gate.standalone import given
from statemachines.notation.facts import output, was
from statemachines.notation.guards import Fact, Guard, any_of
from statemachines.notation.table import Table

ENDS_FOR_A_REASON = Rule(
    "number-ends-for-a-reason",
    "A number ends exactly when a message ends it, another train takes its place, its section "
    "goes, or its train has left, gone unwatched or lapsed at an edge.",
)
STEPS_ON_PROOF = Rule(
    "step-needs-proof",
    "A step is proved exactly when the section behind has cleared, or the train has run on so far "
    "that it must have failed.",
)
HEAD_IS_A_GUESS = Rule(
    "head-is-only-presumed",
    "A number goes ahead of its proved section only by a route or straight on past no signal at "
    "danger, comes back if that proves false, and is not routed from what one fault would explain.",
)
PORTIONS_KEEP_NUMBERS = Rule(
    "portions-keep-their-numbers",
    "Numbers join, divide or are replaced exactly when a message says so, a train was let in to "
    "another, or a portion has drawn clear.",
)
TRAIN_IS_REMEMBERED = Rule(
    "described-train-is-remembered",
    "A described train counts as vanished, turned back or shunting from what shows it to be so "
    "until what shows otherwise.",
)


def exactly(one: Guard, other: Guard) -> Guard:
    return one.implies(other) & other.implies(one)


class Answers:
    """Of a table that rests with every output off, and holds each answer until it is `done`."""

    def __init__(self, table: Table, done: Fact) -> None:
        self._name, self._done = table.name, given(done)
        self._resting = ~was(any_of(map(self.of, table.outputs)))

    def of(self, fact: Fact) -> Fact:
        return output(self._name, fact)

    def asked(self, grounds: Guard) -> Guard:
        return self._resting & grounds

    def only_for(self, rule: Rule, fact: Fact, cause: Guard) -> Invariant:
        held = was(self.of(fact)) & ~self._done
        return rule.at(f"{self._name}/{fact.name}", exactly(self.of(fact), cause | held))
