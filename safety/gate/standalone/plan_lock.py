"""One plan lock, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.plans import plan_lock
from statemachines.notation.facts import output, was

NAME = plan_lock.TABLE.name
EXCLUDES, IDLE, LOST, COMMITS = (output(NAME, fact) for fact in plan_lock.TABLE.outputs)

LOST_NEVER_COMMITS = Rule(
    "lost-lock-never-commits",
    "A plan lock commits only at its holder's word, having been held without a break since it "
    "was taken.",
)
LOCK_IS_KEPT = Rule(
    "plan-lock-is-kept",
    "A plan lock ends only by its holder, by being broken or passed to another desk, or after it "
    "has been flagged as idle.",
)
BREAK_ACTS = Rule(
    "broken-lock-is-lost", "A plan lock that is broken, or passed to another desk, is lost at once."
)


def _rules() -> Iterator[Invariant | History]:
    taken, _, commit, broken, passed, dropped = map(given, plan_lock.TABLE.inputs)
    gone = broken | passed
    unbroken = history_fact("held-since-taken", NAME)
    begins = taken & ~was(EXCLUDES | LOST | COMMITS)
    becomes = EXCLUDES & (was(unbroken) | begins) | COMMITS & was(unbroken)
    yield History(unbroken, becomes, starts_as=EXCLUDES, restricts=False)
    at_its_word = commit & ~gone | was(COMMITS)
    yield LOST_NEVER_COMMITS.at(
        NAME, (EXCLUDES | COMMITS).implies(unbroken) & COMMITS.implies(at_its_word)
    )
    ends = was(EXCLUDES) & ~EXCLUDES
    yield LOCK_IS_KEPT.at(NAME, ends.implies(commit | dropped | LOST & (gone | was(IDLE))))
    yield BREAK_ACTS.at(NAME, (was(EXCLUDES) & gone).implies(LOST & ~EXCLUDES))


STANDALONE = Standalone.of(
    [free_machine(plan_lock.TABLE, idle_after=300, lapse_after=600)], _rules()
)
