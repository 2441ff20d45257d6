"""All that the panel shows at one moment: the status, with train numbers and countdowns."""

import math
from collections.abc import Iterator, Mapping

from gateway.base.http.message import Message
from gateway.base.status.overview import Overview, overview_of
from gateway.control.socket.protocol import Status
from statemachines.machines.inputs import counter_doubt
from statemachines.machines.station import presence, restart_lock, route
from statemachines.wiring.station.locks import Locks

_ON_A_SECTION = {
    (presence.TABLE.name, presence.RELEASING): "emergency release",
    (counter_doubt.TABLE.name, counter_doubt.RELEASING): "emergency release",
    (restart_lock.TABLE.name, restart_lock.TIMING): "restart release",
}
_ON_A_ROUTE = {route.APPROACH_LOCKED: "approach release", route.RELEASING: "emergency release"}


class Countdown(Message):
    what: str
    seconds: int


class Picture(Overview):
    trains: dict[str, str]
    """By section, the description in its berth."""
    countdowns: dict[str, Countdown]
    """Release timers that are running, by `route/NAME`, `signal/NAME` or `section/NAME`."""
    authorised: list[str]
    """The sections that an authority holds."""


def picture_of(locks: Locks, status: Status | None, berths: Mapping[str, str]) -> Picture:
    seen = overview_of(locks, status)
    known = status if seen.control == "ok" else None
    return Picture.model_construct(
        **dict(seen),
        trains={berth: train for berth, train in berths.items() if known and "/" not in berth},
        countdowns=dict(_countdowns(locks, known)) if known else {},
        authorised=[s for name in seen.working.authorities for s in locks.routes[name].sections],
    )


def _countdowns(locks: Locks, status: Status) -> Iterator[tuple[str, Countdown]]:
    """The longest comes last, so it is the one that is kept for a place."""
    for machine, left_s in sorted(status.timers_s.items(), key=lambda timer: timer[1]):
        (table, _, name), state = machine.partition("/"), status.states[machine]
        seconds = max(0, math.ceil(left_s))
        if table == route.TABLE.name and state in _ON_A_ROUTE:
            for place in (machine, f"signal/{locks.routes[name].entry}"):
                yield place, Countdown(what=_ON_A_ROUTE[state], seconds=seconds)
        elif what := _ON_A_SECTION.get((table, state)):
            yield f"section/{name}", Countdown(what=what, seconds=seconds)
