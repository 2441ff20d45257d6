"""The unit in a road vehicle, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import Invariant, Rule
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.warnings import driver_alert as alert
from statemachines.notation.facts import output, rose, was

NAME = alert.TABLE.name
WATCHING, CAUTION, WARNING, SOUNDS = (output(NAME, fact) for fact in alert.TABLE.outputs)

TRAIN_WARNS = Rule(
    "train-warns-driver", "A detected train gives a warning with a crossing ahead, or with no fix."
)
CROSSING_ALERTS = Rule(
    "crossing-alerts-driver", "With a fix, a crossing ahead always has a caution or a warning."
)
BLIND_IS_SAID = Rule("no-fix-is-said", "With no fix, the unit never shows that it is watching.")
ALERTS_HAVE_CAUSE = Rule(
    "alert-has-cause",
    "An alert starts only for its cause and with its sound, and no sound is made without one.",
)
STOP_OUTLASTS_SILENCE = Rule(
    "stop-outlasts-silence",
    "While a gateway's stop stands, neither its silence nor losing the fix ends a warning.",
)


def _rules() -> Iterator[Invariant]:
    has_fix, near, _, train, stop_stands = map(given, alert.TABLE.inputs)
    danger = train & (near | ~has_fix)
    yield TRAIN_WARNS.at(NAME, danger.implies(WARNING))
    yield CROSSING_ALERTS.at(NAME, (has_fix & near).implies(CAUTION | WARNING))
    yield BLIND_IS_SAID.at(NAME, WATCHING.implies(has_fix & ~near))
    # The gate sees no timer, so it lets any later step end a warning that is already blind.
    still_blind = ~has_fix & was(~has_fix & ~train)
    yield STOP_OUTLASTS_SILENCE.at(
        NAME, (was(WARNING) & stop_stands & ~WARNING).implies((has_fix & ~near) | still_blind)
    )
    yield ALERTS_HAVE_CAUSE.at(
        NAME,
        rose(WARNING).implies(danger & SOUNDS)
        & rose(CAUTION).implies(near & (SOUNDS | was(WARNING)))
        & SOUNDS.implies(CAUTION | WARNING),
    )


# A caution shows for 5 s in all.
STANDALONE = Standalone.of(
    [
        free_machine(
            alert.TABLE, caution_sound=1, caution_held=4, warning_sound=8, warning_blind=600
        )
    ],
    _rules(),
)
