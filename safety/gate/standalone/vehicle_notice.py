"""What one vehicle is told, and what must always hold of that."""

from collections.abc import Iterator

from safety.gate.notation import Invariant, Rule
from safety.gate.standalone import Standalone, free_machine, given
from statemachines.machines.warnings import vehicle_notice as notice
from statemachines.notation.facts import output

NAME = notice.TABLE.name
AHEAD, STOP, OVERSPEED = (output(NAME, fact) for fact in notice.TABLE.outputs)

STOP_UNLESS_OPEN = Rule(
    "told-to-stop-unless-open",
    "Unless the crossing is known to be open a vehicle is told to stop, and if too fast, that too.",
)


def _rules() -> Iterator[Invariant]:
    closed, too_fast = ~given(notice.road_open), given(notice.too_fast)
    told = STOP & ~AHEAD & too_fast.implies(OVERSPEED)
    yield STOP_UNLESS_OPEN.at(NAME, closed.implies(told) & OVERSPEED.implies(closed & too_fast))


STANDALONE = Standalone.of([free_machine(notice.TABLE)], _rules())
