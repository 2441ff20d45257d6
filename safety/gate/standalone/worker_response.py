"""A party's answer to its alarm, and what must always hold of it."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.warnings import worker_response as response
from statemachines.notation.facts import output, was

NAME = response.TABLE.name
ASKS, UNANSWERED = (output(NAME, fact) for fact in response.TABLE.outputs)

ANSWER_IS_ASKED = Rule(
    "alarm-needs-answer",
    "Each train's alarm asks for its own answer, and only an answer ends the console's alarm.",
)


def _rules() -> Iterator[Invariant | History]:
    urgent, another, acknowledged = map(given, response.TABLE.inputs)
    answered = history_fact("answered", NAME)
    yield History(answered, ~ASKS & (acknowledged | was(answered) & urgent), restricts=False)
    yield ANSWER_IS_ASKED.at(
        NAME,
        urgent.implies(ASKS | answered & ~another)
        & (was(UNANSWERED) & ~acknowledged).implies(UNANSWERED),
    )


STANDALONE = Standalone.of([free_machine(response.TABLE, acknowledge_within=10)], _rules())
