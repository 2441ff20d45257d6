"""One hand-held terminal with its lock-out, and what must always hold of them."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.emergency import stop_signal, terminal, terminal_lockout
from statemachines.notation.facts import FIRST_STEP, output, rose, was
from statemachines.notation.guards import Fact, Guard

NOTIFY = output(terminal.TABLE.name, terminal.notify)
DONE = output(terminal.TABLE.name, terminal.done)
FAILED = output(terminal.TABLE.name, terminal.failed)
SHOWS_BUTTON = output(terminal.TABLE.name, terminal.shows_button)
SHOWS_NAME = output(terminal.TABLE.name, terminal.shows_name)
LOCKED = output(terminal_lockout.TABLE.name, terminal_lockout.locked)
SIGNAL_ON = output(stop_signal.TABLE.name, stop_signal.on)
SIGNAL_UNSURE = output(stop_signal.TABLE.name, stop_signal.unsure)

LOCKED_ELSEWHERE = Fact("locked_elsewhere", "another box on the line has it locked out")

ONLY_IN_ZONE = Rule(
    "notifies-only-in-zone", "A terminal notifies only for a press made in the notification zone."
)
ONLY_REGISTERED = Rule(
    "notifies-only-registered", "A terminal notifies only if not expired or revoked at the press."
)
NOT_LOCKED_OUT = Rule("notifies-not-locked-out", "A terminal that is locked out never notifies.")
ONLY_FROM_BUTTON = Rule(
    "notifies-only-from-button", "A terminal notifies only for a press while it offers the button."
)
PRESS_IS_TAKEN = Rule(
    "press-is-taken", "A press on the offered button notifies, unless a condition for it is gone."
)
SEEN_THROUGH = Rule(
    "notification-seen-through",
    "Notifying ends only by confirmation or failure; never by position, silence or expiry.",
)
DONE_MEANS_CONFIRMED = Rule(
    "completed-means-confirmed",
    "A terminal is completed only once its own notification has been confirmed.",
)
LOCKOUT_FOLLOWS_DONE = Rule(
    "lockout-follows-completion", "Completion starts a lock-out, and a failure never does."
)
LOCKOUT_HOLDS = Rule(
    "lockout-holds", "Where the site sets no time, only an admin's release ends a lock-out."
)
SILENCE_KEEPS_BUTTON = Rule(
    "silence-keeps-button", "Losing contact alone never takes the button away."
)
SIGNAL_IS_TRUE = Rule(
    "stop-signal-told-truly",
    "Until its emergency is reset, a locked-out terminal says that the stop signal is on exactly "
    "while ERPR is known down; after that, never.",
)


def _rules() -> Iterator[Invariant | History]:
    name = terminal.TABLE.name
    pressed, in_zone = given(terminal.pressed), given(terminal.in_zone)
    registered = ~given(terminal.revoked) & ~given(terminal.expired)
    offered = in_zone & registered & given(terminal.enough_fixes) & given(terminal.on_offer)

    free = ~was(LOCKED) & ~given(LOCKED_ELSEWHERE)

    def earned(what: str, at_press: Guard) -> History:
        """Notifying, and `at_press` held when it began."""
        fact = history_fact(what, name)
        becomes = NOTIFY & (was(fact) | pressed & at_press)
        return History(fact, becomes, starts_as=NOTIFY, restricts=False)

    for rule, history in (
        (ONLY_IN_ZONE, earned("pressed-in-zone", in_zone)),
        (ONLY_REGISTERED, earned("pressed-while-registered", registered)),
        (NOT_LOCKED_OUT, earned("pressed-while-free", free & ~LOCKED)),
        (ONLY_FROM_BUTTON, underway := earned("pressed-the-button", was(SHOWS_BUTTON))),
    ):
        yield history
        yield rule.at(name, NOTIFY.implies(history.fact))

    kept_button = was(SHOWS_BUTTON) & offered & free
    yield PRESS_IS_TAKEN.at(name, (kept_button & pressed).implies(NOTIFY))
    yield SILENCE_KEEPS_BUTTON.at(name, (kept_button & ~pressed).implies(SHOWS_BUTTON))

    failure = given(terminal.stuck) | given(terminal.withdrawn) | given(terminal.gave_up)
    yield SEEN_THROUGH.at(name, was(underway.fact).implies(NOTIFY | DONE | FAILED & failure))

    confirming = was(underway.fact) & given(terminal.confirmed)
    answered = history_fact("confirmed", name)
    yield History(answered, DONE & (was(answered) | confirming), starts_as=DONE, restricts=False)
    yield DONE_MEANS_CONFIRMED.at(name, DONE.implies(answered))

    begins = rose(LOCKED) & ~FIRST_STEP
    yield LOCKOUT_FOLLOWS_DONE.at(name, confirming.implies(LOCKED) & begins.implies(confirming))
    may_end = given(terminal_lockout.released) | given(terminal_lockout.timed)
    blocked = history_fact("locked-out", name)
    yield History(blocked, confirming | was(blocked) & (LOCKED | ~may_end), starts_as=LOCKED)
    yield LOCKOUT_HOLDS.at(name, blocked.implies(LOCKED))

    standing, signalling = history_fact("emergency-standing", name), given(stop_signal.signalling)
    settled = was(standing) & standing
    yield History(
        standing,
        LOCKED & (rose(LOCKED) | was(standing) & ~given(stop_signal.over)),
        restricts=False,
    )
    yield SIGNAL_IS_TRUE.at(
        name,
        SIGNAL_ON.implies(settled & signalling)
        & (settled & signalling).implies(SIGNAL_ON)
        & standing.implies(SIGNAL_ON | SIGNAL_UNSURE)
        & SIGNAL_UNSURE.implies(standing & ~SIGNAL_ON),
    )


# The lock-out steps second, so it begins in the very step that completes.
STANDALONE = Standalone.of(
    [
        free_machine(
            terminal.TABLE, {terminal.locked_out: LOCKED | given(LOCKED_ELSEWHERE)}, error_shown=300
        ),
        free_machine(terminal_lockout.TABLE, {terminal_lockout.completed: rose(DONE)}, lockout=600),
        free_machine(stop_signal.TABLE, {stop_signal.locked_out: LOCKED}),
    ],
    _rules(),
)
