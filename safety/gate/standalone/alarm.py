"""One alarm, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.warnings import alarm
from statemachines.notation.facts import output, was
from statemachines.notation.guards import Guard

NAME = alarm.TABLE.name
UNSEEN, ACTIVE, SHELVED, SUPPRESSED, REMOVED = (output(NAME, f) for f in alarm.TABLE.outputs)

CAUSE_IS_LISTED = Rule(
    "standing-alarm-is-listed",
    "An alarm whose cause stands is shown, shelved, suppressed or out of service, and only one of "
    "these. It is shown until its cause is seen to have gone, and no longer.",
)
UNSEEN_LASTS = Rule(
    "alarm-waits-to-be-seen",
    "An alarm flashes from when it is first shown until a person acknowledges it, shelves it or "
    "takes it out of service, and at no other time.",
)
CRITICAL_SHOWS = Rule(
    "critical-alarm-is-never-hidden",
    "An alarm of the highest priority is never shelved, suppressed or out of service.",
)
HIDDEN_FOR_A_REASON = Rule(
    "alarm-is-hidden-for-a-reason",
    "An alarm is shelved or out of service exactly from a person's order to its end, and "
    "suppressed only while another accounts for it and it has not been shown.",
)


def _before(outputs: Guard) -> Guard:
    """As the last step left them, or as the store did."""
    return was(outputs.substitute(lambda one: history_fact("kept", one.name)))


def _rules() -> Iterator[Invariant | History]:
    cause, blind, explained, critical, acknowledge, shelve, unshelve, remove, restore = map(
        given, alarm.TABLE.inputs
    )
    # A damaged store cannot say which alarms it held. That loss is an alarm of its own.
    for one in (UNSEEN, ACTIVE, SHELVED, SUPPRESSED, REMOVED):
        yield History(history_fact("kept", one.name), one, starts_as=one, restricts=False)
    shown, by_hand = UNSEEN | ACTIVE, SHELVED | REMOVED
    hidden = by_hand | SUPPRESSED
    apart = ~(shown & hidden) & ~(SHELVED & REMOVED) & ~(SUPPRESSED & by_hand)
    yield CAUSE_IS_LISTED.at("listed", apart & cause.implies(ACTIVE | hidden))
    # An acknowledgement takes the step, and a cause that has gone is noticed in the next.
    may_stand = cause | _before(ACTIVE) & (blind | _before(UNSEEN) & acknowledge)
    yield CAUSE_IS_LISTED.at("true", ACTIVE.implies(may_stand))
    yield CAUSE_IS_LISTED.at("blind", (_before(ACTIVE) & blind).implies(ACTIVE | by_hand))

    arises = ACTIVE & ~_before(ACTIVE) & ~(_before(SUPPRESSED) & acknowledge)
    waits = arises | _before(UNSEEN) & ~acknowledge & ~by_hand
    yield UNSEEN_LASTS.at(NAME, waits.implies(UNSEEN) & UNSEEN.implies(waits))

    yield CRITICAL_SHOWS.at(NAME, critical.implies(~hidden))

    out = ~critical & (_before(REMOVED) & ~restore | ~_before(REMOVED) & remove)
    yield HIDDEN_FOR_A_REASON.at("removed", out.implies(REMOVED) & REMOVED.implies(out))
    put_by = ~critical & ~REMOVED & (_before(shown) & shelve | _before(SHELVED) & ~unshelve)
    yield HIDDEN_FOR_A_REASON.at("shelved", put_by.implies(SHELVED) & SHELVED.implies(put_by))
    unshown = ~_before(shown | by_hand) & ~(_before(SUPPRESSED) & acknowledge)
    follows = cause & explained & ~critical & ~REMOVED & unshown
    yield HIDDEN_FOR_A_REASON.at(
        "suppressed", follows.implies(SUPPRESSED) & SUPPRESSED.implies(follows)
    )


STANDALONE = Standalone.of([free_machine(alarm.TABLE)], _rules())
