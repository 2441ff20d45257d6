"""What a party is told of one train, and what must always hold of that."""

from collections.abc import Iterator

from safety.gate.notation import Invariant, Rule
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.warnings import worker_warning as warning
from statemachines.notation.facts import output, was

NAME = warning.TABLE.name
AT_EASE, ANNOUNCES, COUNTS, ALARMS, SAYS_CLEAR, LEAVE = (
    output(NAME, fact) for fact in warning.TABLE.outputs
)

LOST_IS_LOUD = Rule(
    "lost-input-is-loud",
    "With any input lost, or a train in its own station, a party hears an alarm or is told to "
    "leave the track.",
)
DUE_ALARMS = Rule("due-train-alarms", "A train that could be near has the alarm on in that step.")
ALARM_LASTS = Rule(
    "alarm-until-passed", "An alarm ends only once a live feed shows that its train has gone."
)
COUNTDOWN_LASTS = Rule(
    "countdown-goes-on",
    "From the trigger block until the train has gone there is a countdown or an alarm, whatever "
    "is lost.",
)
COMING_IS_SAID = Rule(
    "coming-train-is-said", "A train that is on its way is never met with silence or with 'clear'."
)


def _rules() -> Iterator[Invariant]:
    needed = warning.located, warning.in_contact, warning.feed_live, warning.covered
    faults = warning.fix_late, warning.same_station
    for lost in (*(~given(fact) for fact in needed), *map(given, faults)):
        cause = lost.facts()[0].name.rpartition("/")[2]
        yield LOST_IS_LOUD.at(cause, lost.implies((LEAVE | ALARMS) & ~AT_EASE & ~SAYS_CLEAR))
    yield DUE_ALARMS.at(NAME, given(warning.due).implies(ALARMS))
    shown_gone = given(warning.gone) & given(warning.feed_live)
    yield ALARM_LASTS.at(NAME, (was(ALARMS) & ~shown_gone).implies(ALARMS))
    counting = given(warning.triggered) | was(COUNTS) & ~shown_gone
    yield COUNTDOWN_LASTS.at(NAME, counting.implies(COUNTS | ALARMS))
    said = (ANNOUNCES | COUNTS | ALARMS | LEAVE) & ~AT_EASE & ~SAYS_CLEAR
    yield COMING_IS_SAID.at(NAME, given(warning.announced).implies(said))


STANDALONE = Standalone.of([free_machine(warning.TABLE, clear_shown=10)], _rules())
