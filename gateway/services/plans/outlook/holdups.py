"""The routes that automatic route setting cannot set: why, and since when. No clock."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from gateway.base.http.message import Message
from statemachines.machines.inputs import section
from statemachines.machines.station import (
    lock_ahead,
    points,
    presence,
    restart_lock,
    route,
    station_control,
    sub_route,
)
from statemachines.notation.table import Table
from statemachines.wiring.station import held_ahead
from statemachines.wiring.station.locks import Locks

_IN_USE = {
    route.ENTERED: "the train before has not left it",
    route.RELEASING: "its emergency release is still running",
    route.APPROACH_LOCKED: "it was cancelled, and its release is still running",
}


@dataclass(frozen=True)
class Hindrance:
    train: str
    route: str | None
    reason: str


class Holdup(Message):
    train: str
    route: str | None
    """Null if no route would serve."""
    reason: str
    since: datetime
    """When it was first held up there, for whatever reason."""


class Holdups:
    def __init__(self) -> None:
        self.standing: list[Holdup] = []
        """The oldest first."""

    def take(self, hindered: Iterable[Hindrance], now_utc_s: float) -> None:
        since = {one.train: one.since for one in self.standing}
        now = datetime.fromtimestamp(int(now_utc_s), UTC)
        found = (Holdup(**vars(one), since=since.get(one.train, now)) for one in hindered)
        self.standing = sorted(found, key=lambda one: (one.since, one.train))


def in_the_way(
    locks: Locks, name: str, states: Mapping[str, str], numbers: Mapping[str, str]
) -> Iterator[str]:
    """What makes a request for the route sure to be refused, the root cause first.

    Such a request is never made, so control cannot be the one to say why.
    """

    def state(table: Table, part: str) -> str | None:
        return states.get(f"{table.name}/{part}")

    spec, key = locks.routes[name], locks.site.route_stations[name]
    if (control := state(station_control.TABLE, key)) != station_control.CENTRAL:
        how = "in local control" if control == station_control.LOCAL else "in nobody's control"
        yield f"{locks.site.stations[key].name or key} is {how}"
    for one in spec.must_be_clear:
        reads, train = state(section.TABLE, one), state(presence.TABLE, one)
        if train in (presence.LOST, presence.RELEASING):
            yield f"a train has vanished in section {one}"
        elif reads == section.OCCUPIED:
            yield f"section {one} is occupied" + (f" by {numbers[one]}" if one in numbers else "")
        elif reads != section.CLEAR:
            yield f"section {one} is not proved clear"
        elif train != presence.VACANT:
            yield f"the train in section {one} has not been seen to leave"
    if (own := state(route.TABLE, name)) != route.FREE:
        yield _IN_USE.get(own or "", "it is not free")
    for place, some in locks.in_the_way(name):
        for lock in (k for k in some if states.get(locks.names[k]) != sub_route.FREE):
            users = (n for n in locks.users[lock] if state(route.TABLE, n) != route.FREE)
            holder = next((f"route {n}" for n in users), "a route that has ended")
            what = f"section {place}" if place in locks.site.sections else "it"
            yield f"{what} is locked by {holder}"
    if any(states.get(one) != lock_ahead.FREE for one in held_ahead.in_the_way(locks, spec)):
        yield "its track is held ahead of another train"
    if any(state(restart_lock.TABLE, one) != restart_lock.FREE for one in spec.must_be_clear):
        yield "the track stays locked after a start, until the restart release has run"


def undetected(locks: Locks, name: str, states: Mapping[str, str]) -> str:
    """For a route that was granted, and has not locked."""
    wrong = [
        one.points
        for one in locks.routes[name].settings
        if states.get(f"{points.TABLE.name}/{one.points}") != one.lie
    ]
    return f"points {', '.join(wrong)} are not detected" if wrong else "its points are not detected"
